#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace bedwatch::station {

using Json = nlohmann::json;

/// A status with every alarm and 48 channels is half of this.
inline constexpr std::size_t max_json_bytes = 16 * 1024;
/// A status is three levels deep.
inline constexpr int max_json_depth = 8;

/// Nothing for text that is not a JSON object within the limits above.
std::optional<Json> parse_object(std::string_view text);

/// Never throws: bytes that are not UTF-8 are replaced.
std::string to_text(const Json& json);

/// Each gives nothing for a field that is absent, null or of another type.
std::optional<double> number_in(const Json& object, std::string_view key);
std::optional<bool> flag_in(const Json& object, std::string_view key);
std::optional<std::string> text_in(const Json& object, std::string_view key);

/// A field that only needs telling apart from others, be it text or a number; empty when absent.
std::string identifier_in(const Json& object, std::string_view key);

}  // namespace bedwatch::station

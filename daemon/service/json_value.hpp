#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/service/json_writer.hpp"

namespace bedwatch::service {

/// A status with every alarm, 48 channels and their sources is half of this.
inline constexpr std::size_t max_json_bytes = 32 * 1024;
/// A status is three levels deep.
inline constexpr std::size_t max_json_depth = 8;

/// JSON that has been read. Asking for what is not there gives nothing, and never throws.
class JsonValue {
public:
    /// Nothing for text that is not a JSON object within the limits above.
    static std::optional<JsonValue> parse_object(std::string_view text);

    /// Null for a field that is absent.
    const JsonValue& operator[](std::string_view key) const;
    bool contains(std::string_view key) const { return find(key) != nullptr; }

    bool is_null() const { return kind_ == Kind::null; }
    bool is_list() const { return kind_ == Kind::list; }
    std::optional<bool> flag() const;
    std::optional<double> number() const;
    /// Only for a number that was written as digits alone.
    std::optional<std::uint64_t> whole_number() const;
    std::optional<std::string> text() const;

    /// What only needs telling apart from others, be it text or a number; otherwise empty.
    std::string identifier() const;

    /// A list's items, or an object's fields in the order of their keys. Of a repeated key the last counts.
    std::span<const JsonValue> items() const { return items_; }
    /// Its name, if it is a field.
    const std::string& key() const { return key_; }

    void write(JsonWriter& json) const;
    /// As JSON on one line.
    std::string dump() const;

private:
    enum class Kind : std::uint8_t { null, flag, number, text, list, object };
    class Builder;

    const JsonValue* find(std::string_view key) const;

    Kind kind_ = Kind::null;
    std::string key_;
    std::string scalar_;  ///< text, or a flag or number as it was written
    std::vector<JsonValue> items_;
};

}  // namespace bedwatch::service

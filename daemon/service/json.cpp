#include "daemon/service/json.hpp"

namespace bedwatch::station {
namespace {

/// The parser needs no stack for nesting, but copying and printing its result do.
bool is_nested_too_deeply(const Json& json, int levels_left) {
    if (!json.is_structured()) {
        return false;
    }
    return levels_left == 0 || std::any_of(json.begin(), json.end(), [&](const Json& item) {
               return is_nested_too_deeply(item, levels_left - 1);
           });
}

template <typename T>
std::optional<T> field_if(const Json& object, std::string_view key, bool (Json::*is_right_type)() const noexcept) {
    const auto found = object.find(key);
    if (found == object.end() || !((*found).*is_right_type)()) {
        return std::nullopt;
    }
    return found->get<T>();
}

}  // namespace

std::optional<Json> parse_object(std::string_view text) {
    if (text.size() > max_json_bytes) {
        return std::nullopt;
    }
    Json json = Json::parse(text, nullptr, false);
    if (!json.is_object() || is_nested_too_deeply(json, max_json_depth)) {
        return std::nullopt;
    }
    return json;
}

std::string to_text(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

std::optional<double> number_in(const Json& object, std::string_view key) {
    return field_if<double>(object, key, &Json::is_number);
}

std::optional<bool> flag_in(const Json& object, std::string_view key) {
    return field_if<bool>(object, key, &Json::is_boolean);
}

std::optional<std::string> text_in(const Json& object, std::string_view key) {
    return field_if<std::string>(object, key, &Json::is_string);
}

std::string identifier_in(const Json& object, std::string_view key) {
    const auto found = object.find(key);
    if (found != object.end() && found->is_number()) {
        return found->dump();
    }
    return text_in(object, key).value_or("");
}

}  // namespace bedwatch::station

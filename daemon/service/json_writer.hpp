#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bedwatch::service {

/// A field's name that is written in the program, and so needs no escaping. Any other goes through `key`.
struct JsonName {
    consteval JsonName(const char* literal) : text(literal) {}
    std::string_view text;
};

/// A number with just so many decimals, from none to three.
struct Decimals {
    std::optional<double> value;
    int count = 1;
};

/// A number with at most so many significant digits.
struct Significant {
    double value;
    int digits;
};

/// Text that is JSON already.
struct RawJson {
    std::string_view text;
};

/// Writes JSON on one line as it is told, without building a tree. Bytes that are not UTF-8 are replaced, and
/// a number that is not finite, like an empty optional, is null.
///
///     JsonWriter().object().field("bed", bed).list("range").value(60).value(130).finish()
class JsonWriter {
public:
    /// Each stays open until `end` or `finish`.
    JsonWriter& object() { return open('{', '}'); }
    JsonWriter& list() { return open('[', ']'); }
    JsonWriter& object(JsonName name) { return own_key(name).object(); }
    JsonWriter& list(JsonName name) { return own_key(name).list(); }
    JsonWriter& end();

    /// Ends all that is open, and leaves the writer empty.
    std::string finish();

    template <typename Value>
    JsonWriter& field(JsonName name, const Value& content) {
        return own_key(name).value(content);
    }

    JsonWriter& key(std::string_view name);

    /// Adds the fields of an object that another writer has finished.
    JsonWriter& fields_of(RawJson object);

    JsonWriter& value(std::nullptr_t) { return value(RawJson{"null"}); }
    JsonWriter& value(std::string_view text);
    JsonWriter& value(double number);
    JsonWriter& value(Decimals number);
    JsonWriter& value(Significant number);
    JsonWriter& value(RawJson json);

    template <std::integral Whole>
    JsonWriter& value(Whole number) {
        if constexpr (std::same_as<Whole, bool>) {
            return value(RawJson{number ? "true" : "false"});
        } else if constexpr (std::signed_integral<Whole>) {
            return signed_value(number);
        } else {
            return unsigned_value(number);
        }
    }

    template <typename Value>
    JsonWriter& value(const std::optional<Value>& content) {
        return content ? value(*content) : value(nullptr);
    }

private:
    JsonWriter& own_key(JsonName name);
    JsonWriter& open(char opening, char closing);
    JsonWriter& signed_value(std::int64_t number);
    JsonWriter& unsigned_value(std::uint64_t number);

    /// Where the next value goes, after its comma and with room for `bytes`. `wrote` takes where it ended.
    char* start_value(std::size_t bytes);
    JsonWriter& wrote(const char* end);

    std::string buffer_;  ///< written in place, since appending to a string would take most of the time
    std::size_t size_ = 0;
    std::string closings_;
    bool needs_comma_ = false;
};

/// For a field that is null when there is nothing to say.
inline std::optional<std::string_view> unless_empty(std::string_view text) {
    return text.empty() ? std::nullopt : std::optional(text);
}

}  // namespace bedwatch::service

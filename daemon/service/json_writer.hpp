#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bedwatch::service {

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
    JsonWriter& object(std::string_view name) { return key(name).object(); }
    JsonWriter& list(std::string_view name) { return key(name).list(); }
    JsonWriter& end();

    /// Ends all that is open, and leaves the writer empty.
    std::string finish();

    template <typename Value>
    JsonWriter& field(std::string_view name, const Value& content) {
        return key(name).value(content);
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
    JsonWriter& open(char opening, char closing);
    JsonWriter& signed_value(std::int64_t number);
    JsonWriter& unsigned_value(std::uint64_t number);
    void separate();

    std::string text_;
    std::string closings_;
    bool needs_comma_ = false;
};

/// For a field that is null when there is nothing to say.
inline std::optional<std::string_view> unless_empty(std::string_view text) {
    return text.empty() ? std::nullopt : std::optional(text);
}

}  // namespace bedwatch::service

#include "daemon/service/json_value.hpp"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>  // slow to compile, so it stays in this file
#include <utility>

#include "hal/os/strings.hpp"

namespace bedwatch::service {

/// Takes the events of nlohmann's parser, which stops at the first that returns false.
class JsonValue::Builder {
public:
    bool null() { return add(Kind::null); }
    bool boolean(bool flag) { return add(Kind::flag, flag ? "true" : "false"); }
    bool number_integer(std::int64_t number) { return add(Kind::number, std::to_string(number)); }
    bool number_unsigned(std::uint64_t number) { return add(Kind::number, std::to_string(number)); }
    bool number_float(double /*number*/, const std::string& written) { return add(Kind::number, written); }
    bool string(const std::string& text) { return add(Kind::text, text); }
    bool start_array(std::size_t /*size*/) { return open(Kind::list); }
    bool start_object(std::size_t /*size*/) { return open(Kind::object); }
    static bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
    static bool parse_error(std::size_t /*place*/, const std::string& /*token*/, const std::exception& /*error*/) {
        return false;
    }

    bool key(const std::string& name) {
        key_ = name;
        return true;
    }

    bool end_array() {
        open_.pop_back();
        return true;
    }

    bool end_object() {
        std::vector<JsonValue>& fields = open_.back()->items_;
        std::vector<JsonValue*> order;
        order.reserve(fields.size());
        for (JsonValue& field : fields) {
            order.push_back(&field);
        }
        // Among equal keys the last comes first, and so is the one kept.
        std::sort(order.begin(), order.end(), [](const JsonValue* left, const JsonValue* right) {
            const int comparison = left->key_.compare(right->key_);
            return comparison != 0 ? comparison < 0 : left > right;
        });
        std::vector<JsonValue> sorted;
        sorted.reserve(fields.size());
        for (JsonValue* field : order) {
            if (sorted.empty() || sorted.back().key_ != field->key_) {
                sorted.push_back(std::move(*field));
            }
        }
        fields = std::move(sorted);
        return end_array();
    }

    JsonValue& root() { return document_.items_.front(); }

private:
    bool add(Kind kind, std::string scalar = {}) {
        JsonValue& added = open_.back()->items_.emplace_back();
        added.kind_ = kind;
        added.key_.swap(key_);
        added.scalar_ = std::move(scalar);
        return true;
    }

    bool open(Kind kind) {
        add(kind);
        open_.push_back(&open_.back()->items_.back());
        return open_.size() <= max_json_depth + 1;
    }

    JsonValue document_;
    std::vector<JsonValue*> open_{&document_};
    std::string key_;
};

std::optional<JsonValue> JsonValue::parse_object(std::string_view text) {
    Builder builder;
    if (text.size() > max_json_bytes || !nlohmann::json::sax_parse(text, &builder) ||
        builder.root().kind_ != Kind::object) {
        return std::nullopt;
    }
    return std::move(builder.root());
}

const JsonValue* JsonValue::find(std::string_view key) const {
    if (kind_ != Kind::object) {
        return nullptr;
    }
    const auto found = std::ranges::lower_bound(items_, key, std::less(), &JsonValue::key_);
    return found != items_.end() && found->key_ == key ? &*found : nullptr;
}

const JsonValue& JsonValue::operator[](std::string_view key) const {
    static const JsonValue absent;
    const JsonValue* found = find(key);
    return found != nullptr ? *found : absent;
}

std::optional<bool> JsonValue::flag() const {
    return kind_ == Kind::flag ? std::optional(scalar_ == "true") : std::nullopt;
}

/// The parser has refused what is too large for a double, so what does not fit is too small.
std::optional<double> JsonValue::number() const {
    return kind_ == Kind::number ? std::optional(hal::parse_number(scalar_).value_or(0)) : std::nullopt;
}

std::optional<std::uint64_t> JsonValue::whole_number() const {
    std::uint64_t number = 0;
    const char* end = scalar_.data() + scalar_.size();
    const auto result = std::from_chars(scalar_.data(), end, number);
    return kind_ == Kind::number && result.ec == std::errc() && result.ptr == end ? std::optional(number)
                                                                                  : std::nullopt;
}

std::optional<std::string> JsonValue::text() const {
    return kind_ == Kind::text ? std::optional(scalar_) : std::nullopt;
}

std::string JsonValue::identifier() const { return kind_ == Kind::text || kind_ == Kind::number ? scalar_ : ""; }

void JsonValue::write(JsonWriter& json) const {
    if (kind_ == Kind::text) {
        json.value(scalar_);
    } else if (kind_ == Kind::list || kind_ == Kind::object) {
        is_list() ? json.list() : json.object();
        for (const JsonValue& item : items_) {
            item.write(is_list() ? json : json.key(item.key_));
        }
        json.end();
    } else {
        json.value(RawJson{is_null() ? std::string_view("null") : scalar_});
    }
}

std::string JsonValue::dump() const {
    JsonWriter json;
    write(json);
    return json.finish();
}

}  // namespace bedwatch::service

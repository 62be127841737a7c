#include <doctest/doctest.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "daemon/service/json_value.hpp"

namespace bedwatch::service {
namespace {

template <typename Value>
std::string written(const Value& value) {
    return JsonWriter().value(value).finish();
}

std::string read_and_written(const std::string& text) {
    const auto object = JsonValue::parse_object(text);
    return object ? object->dump() : "refused";
}

TEST_CASE("the writer parts and closes what it nests") {
    JsonWriter json;
    json.object().list("a").end().object("b").fields_of({"{}"}).field("c", true).fields_of({R"({"d":-1})"}).end();
    json.list("e").value(nullptr).value(std::optional<int>()).object().field("f", "g");
    CHECK(json.finish() == R"({"a":[],"b":{"c":true,"d":-1},"e":[null,null,{"f":"g"}]})");
    CHECK(json.list().finish() == "[]");
}

TEST_CASE("numbers keep their decimals, and what is not finite is null") {
    CHECK(written(Decimals{0.05, 2}) == "0.05");
    CHECK(written(Decimals{-0.04}) == "0.0");
    CHECK(written(Decimals{-9.96}) == "-10.0");
    CHECK(written(Decimals{84.5, 0}) == "85");
    CHECK(written(Decimals{1'800'000'000.0071, 3}) == "1800000000.007");
    CHECK(written(Significant{0.00123456, 4}) == "0.001235");
    CHECK(written(UINT64_MAX) == "18446744073709551615");
    for (const double number : {std::nan(""), HUGE_VAL}) {
        CHECK(written(number) + written(Decimals{number}) + written(Significant{number, 4}) == "nullnullnull");
    }
}

TEST_CASE("any bytes are written as JSON, and UTF-8 comes back unchanged") {
    const std::string text("\"\\\n\r\t\x01\0°€😴\U0010FFFF", 20);
    CHECK(nlohmann::json::parse(written(text)) == text);
    CHECK(written("a\xFF-\xE2\x82") == "\"a\uFFFD-\uFFFD\uFFFD\"");
    int refused = 0;
    for (int pair = 0; pair < 0x10000; ++pair) {
        const std::string bytes{static_cast<char>(pair / 256), static_cast<char>(pair % 256), '\x80', '\x80'};
        refused += nlohmann::json::accept(written(bytes)) ? 0 : 1;
    }
    CHECK(refused == 0);
}

TEST_CASE("a field gives only its own type, and one that is absent gives nothing") {
    const JsonValue json =
        JsonValue::parse_object(R"({"text":"7","whole":7,"real":7.5,"flag":false,"none":null,"list":[{"a":1}]})")
            .value_or(JsonValue());
    CHECK(json["text"].text() == "7");
    CHECK(json["whole"].whole_number() == 7);
    CHECK(json["real"].number() == 7.5);
    CHECK(json["flag"].flag() == false);
    CHECK(json["text"].identifier() == json["whole"].identifier());
    CHECK((json.contains("none") && !json.contains("absent") && json["absent"]["deeper"].is_null()));
    CHECK_FALSE((json["text"].number() || json["text"].whole_number() || json["real"].whole_number()));
    CHECK_FALSE((json["whole"].text() || json["none"].flag() || json["list"].contains("")));
}

TEST_CASE("only an object within the limits is read, and of a repeated key the last counts") {
    CHECK(read_and_written("{\"b\":1,\n\"a\":[1.50,{},\"\\n\"],\"b\":null}") == R"({"a":[1.50,{},"\n"],"b":null})");
    const auto nested = [](std::size_t depth) {
        return "{\"a\":" + std::string(depth - 1, '[') + std::string(depth - 1, ']') + "}";
    };
    CHECK(read_and_written(nested(max_json_depth)) == nested(max_json_depth));
    for (const std::string& text : std::vector<std::string>{"", "1", "[]", "{", "{} {}", nested(max_json_depth + 1),
                                                            "{}" + std::string(max_json_bytes, ' ')}) {
        CHECK(read_and_written(text) == "refused");
    }
}

}  // namespace
}  // namespace bedwatch::service

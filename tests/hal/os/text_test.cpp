#include <doctest/doctest.h>

#include <vector>

#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"
#include "hal/os/text_decoder.hpp"

namespace bedwatch::hal {
namespace {

template <typename Unit>
std::string bytes_of(std::basic_string_view<Unit> text, bool big_endian) {
    std::string bytes;
    for (const Unit unit : text) {
        for (std::size_t byte = 0; byte < sizeof(Unit); ++byte) {
            bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - byte : byte)));
        }
    }
    return bytes;
}

TEST_CASE("every encoding gives the same text, however its bytes are cut") {
    std::vector<std::string> files{"a°\r\n€\r😴\n", "\uFEFFa°\n€\n😴\r\n"};
    for (const bool big_endian : {false, true}) {
        for (const std::size_t skipped_mark : {0U, 1U}) {
            files.push_back(bytes_of(std::u16string_view(u"\uFEFFa°\r\n€\n😴\n").substr(skipped_mark), big_endian));
            files.push_back(bytes_of(std::u32string_view(U"\uFEFFa°\r\n€\n😴\n").substr(skipped_mark), big_endian));
        }
    }
    for (const std::string& file : files) {
        for (std::size_t piece = 1; piece <= 7; ++piece) {
            TextDecoder decoder(CodePage::refuse);
            std::string text;
            for (std::size_t start = 0; start < file.size(); start += piece) {
                decoder.decode(std::string_view(file).substr(start, piece), start + piece >= file.size(), text);
            }
            CHECK(text == "a°\n€\n😴\n");
        }
    }
}

TEST_CASE("a code page is refused with its line, or read as Latin-1 where asked") {
    CHECK(decode_text("ok\n\xB0"
                      "C",
                      CodePage::latin1) == "ok\n°C");
    std::size_t line = 0;
    try {
        decode_text(
            "ok\r\n\xB0"
            "C");
    } catch (const TextError& error) {
        line = error.line();
    }
    CHECK(line == 2);
}

TEST_CASE("overlong forms, surrogates and numbers beyond Unicode are not UTF-8") {
    for (const char* bytes : {"\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xF8\x88\x80\x80\x80", "\xE2\x82"}) {
        CHECK_THROWS_AS(decode_text(bytes), TextError);
        CHECK(decode_text(bytes, CodePage::latin1).size() == 2 * std::string_view(bytes).size());
    }
}

TEST_CASE("zero bytes, lone surrogates and half characters are not text") {
    CHECK_THROWS_AS(decode_text(std::string("text\0text", 9), CodePage::latin1), TextError);
    CHECK_THROWS_AS(decode_text(std::string("\xFF\xFE\x00\xDC"
                                            "a\0",
                                            6)),
                    TextError);
    CHECK_THROWS_AS(decode_text(std::string("\xFF\xFE"
                                            "a\0b",
                                            5)),
                    TextError);
}

TEST_CASE("ISO times are read with their zone, and impossible ones are not") {
    const auto unix_time = [](std::string_view text) { return parse_iso_time(text).value().unix_time(); };
    CHECK(unix_time("2025-03-01T22:15:07Z") == 1'740'867'307);
    CHECK(unix_time("2025-03-01 23:15:07,5+01:00") == 1'740'867'307.5);
    CHECK(unix_time("2025/03/01 16:45:07 -0530") == 1'740'867'307);
    CHECK(unix_time(format_iso_time(1'740'867'307)) == 1'740'867'307);
    for (const char* text : {"2025-02-30", "2025-03-01T24:00", "01/03/2025", "2025-03-01T22", "2025-03-01x"}) {
        CHECK_FALSE(parse_iso_time(text));
    }
    CHECK(parse_time_of_day("12:00:01 AM") == 1);
    CHECK(parse_time_of_day("1:30 pm") == 13.5 * 3600);
}

TEST_CASE("quoted text is short and harmless to a terminal") {
    CHECK(in_quotes("a\x1B[2Jb") == "\"a?[2Jb\"");
    CHECK(in_quotes(std::string(5000, 'x')).size() < 70);
}

}  // namespace
}  // namespace bedwatch::hal

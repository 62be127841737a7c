#include "daemon/service/json_writer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "hal/os/strings.hpp"

namespace bedwatch::service {
namespace {

/// With three decimals, anything smaller fits in 63 bits.
constexpr double max_with_decimals = 1e15;

constexpr auto stands_for_itself = [] {
    std::array<bool, 256> table{};
    for (std::size_t byte = ' '; byte < 0x80; ++byte) {
        table[byte] = byte != '"' && byte != '\\';
    }
    return table;
}();

/// The length of the character of two to four bytes that `text` starts with, or 0 (Unicode, table 3-7).
/// Not iconv, which may load a module from the disk: the alarm loop writes JSON.
std::size_t multibyte_length(std::string_view text) {
    const auto within = [&](std::size_t index, int low, int high) {
        const int byte = index < text.size() ? static_cast<unsigned char>(text[index]) : 0;
        return byte >= low && byte <= high;
    };
    const auto first = static_cast<unsigned char>(text[0]);
    const std::size_t length = first < 0xE0 ? 2 : (first < 0xF0 ? 3 : 4);
    const int lowest_second = first == 0xE0 ? 0xA0 : (first == 0xF0 ? 0x90 : 0x80);
    const int highest_second = first == 0xED ? 0x9F : (first == 0xF4 ? 0x8F : 0xBF);
    const bool valid = within(0, 0xC2, 0xF4) && within(1, lowest_second, highest_second) &&
                       (length < 3 || within(2, 0x80, 0xBF)) && (length < 4 || within(3, 0x80, 0xBF));
    return valid ? length : 0;
}

/// Appends the first character of `text`, and returns the bytes that it took.
std::size_t append_special(std::string& json, std::string_view text) {
    const std::array byte{static_cast<unsigned char>(text[0])};
    if (const std::size_t place = std::string_view("\"\\\n\r\t").find(text[0]); place != std::string_view::npos) {
        json += '\\';
        json += "\"\\nrt"[place];
    } else if (byte[0] < ' ') {
        json.append("\\u00").append(hal::to_hex(byte));
    } else if (const std::size_t length = multibyte_length(text)) {
        json += text.substr(0, length);
        return length;
    } else {
        json += "\uFFFD";
    }
    return 1;
}

template <typename... Format>
void append_number(std::string& json, Format... number_and_format) {
    std::array<char, 32> digits{};
    const char* end = std::to_chars(digits.begin(), digits.end(), number_and_format...).ptr;
    json.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

}  // namespace

void JsonWriter::separate() {
    if (std::exchange(needs_comma_, true)) {
        text_ += ',';
    }
}

JsonWriter& JsonWriter::open(char opening, char closing) {
    separate();
    text_ += opening;
    closings_ += closing;
    needs_comma_ = false;
    return *this;
}

JsonWriter& JsonWriter::end() {
    text_ += closings_.back();
    closings_.pop_back();
    needs_comma_ = true;
    return *this;
}

std::string JsonWriter::finish() {
    while (!closings_.empty()) {
        end();
    }
    needs_comma_ = false;
    // A copy, so that a writer that is used again keeps its memory.
    std::string text = text_;
    text_.clear();
    return text;
}

JsonWriter& JsonWriter::key(std::string_view name) {
    value(name);
    text_ += ':';
    needs_comma_ = false;
    return *this;
}

JsonWriter& JsonWriter::fields_of(RawJson object) {
    return object.text.size() > 2 ? value(RawJson{object.text.substr(1, object.text.size() - 2)}) : *this;
}

JsonWriter& JsonWriter::value(std::string_view text) {
    separate();
    text_ += '"';
    while (!text.empty()) {
        const auto is_plain = [](unsigned char byte) { return stands_for_itself[byte]; };
        const auto plain =
            static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_plain) - text.begin());
        text_.append(text.data(), plain);
        text.remove_prefix(plain > 0 ? plain : append_special(text_, text));
    }
    text_ += '"';
    return *this;
}

JsonWriter& JsonWriter::value(double number) {
    if (!std::isfinite(number)) {
        return value(nullptr);
    }
    separate();
    append_number(text_, number);
    return *this;
}

JsonWriter& JsonWriter::value(Significant number) {
    if (!std::isfinite(number.value)) {
        return value(nullptr);
    }
    separate();
    append_number(text_, number.value, std::chars_format::general, number.digits);
    return *this;
}

/// In whole numbers, which is several times faster than formatting a double.
JsonWriter& JsonWriter::value(Decimals number) {
    if (!number.value || !(std::abs(*number.value) < max_with_decimals)) {
        return value(nullptr);
    }
    constexpr std::array<std::int64_t, 4> scales{1, 10, 100, 1000};
    const std::int64_t scale = scales.at(static_cast<std::size_t>(number.count));
    const std::int64_t scaled = std::llround(std::abs(*number.value) * static_cast<double>(scale));
    separate();
    if (*number.value < 0 && scaled > 0) {
        text_ += '-';
    }
    append_number(text_, scaled / scale);
    if (scale > 1) {
        // The leading 1 keeps the fraction's zeros, and then becomes the point.
        const std::size_t point = text_.size();
        append_number(text_, scale + scaled % scale);
        text_[point] = '.';
    }
    return *this;
}

JsonWriter& JsonWriter::value(RawJson json) {
    separate();
    text_ += json.text;
    return *this;
}

JsonWriter& JsonWriter::signed_value(std::int64_t number) {
    separate();
    append_number(text_, number);
    return *this;
}

JsonWriter& JsonWriter::unsigned_value(std::uint64_t number) {
    separate();
    append_number(text_, number);
    return *this;
}

}  // namespace bedwatch::service

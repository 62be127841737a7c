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

constexpr std::size_t max_number_bytes = 32;
/// As in `\u001f`.
constexpr std::size_t max_escape_bytes = 6;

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

/// Takes the first character off `text`, and gives what stands for it in JSON.
std::string take_special(std::string_view& text) {
    const std::array byte{static_cast<unsigned char>(text[0])};
    const std::size_t length = multibyte_length(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    text.remove_prefix(character.size());
    if (const std::size_t place = std::string_view("\"\\\n\r\t").find(character); place != std::string_view::npos) {
        return {'\\', "\"\\nrt"[place]};
    }
    if (byte[0] < ' ') {
        return "\\u00" + hal::to_hex(byte);
    }
    return std::string(length > 0 ? character : "\uFFFD");
}

template <typename... Format>
char* put_number(char* out, Format... number_and_format) {
    return std::to_chars(out, out + max_number_bytes, number_and_format...).ptr;
}

}  // namespace

[[gnu::always_inline]] inline char* JsonWriter::start_value(std::size_t bytes) {
    if (size_ + 1 + bytes > buffer_.size()) {
        buffer_.resize(2 * (size_ + 1 + bytes));
    }
    char* out = buffer_.data() + size_;
    if (std::exchange(needs_comma_, true)) {
        *out++ = ',';
    }
    return out;
}

inline JsonWriter& JsonWriter::wrote(const char* end) {
    size_ = static_cast<std::size_t>(end - buffer_.data());
    return *this;
}

JsonWriter& JsonWriter::open(char opening, char closing) {
    char* out = start_value(1);
    *out++ = opening;
    closings_ += closing;
    needs_comma_ = false;
    return wrote(out);
}

JsonWriter& JsonWriter::end() {
    needs_comma_ = false;
    char* out = start_value(1);
    *out++ = closings_.back();
    closings_.pop_back();
    return wrote(out);
}

std::string JsonWriter::finish() {
    while (!closings_.empty()) {
        end();
    }
    needs_comma_ = false;
    return buffer_.substr(0, std::exchange(size_, 0));
}

JsonWriter& JsonWriter::own_key(JsonName name) {
    char* out = start_value(name.text.size() + 3);
    *out++ = '"';
    out = std::copy(name.text.begin(), name.text.end(), out);
    *out++ = '"';
    *out++ = ':';
    needs_comma_ = false;
    return wrote(out);
}

JsonWriter& JsonWriter::key(std::string_view name) {
    value(name);
    needs_comma_ = false;
    char* out = start_value(1);
    *out++ = ':';
    needs_comma_ = false;
    return wrote(out);
}

JsonWriter& JsonWriter::fields_of(RawJson object) {
    return object.text.size() > 2 ? value(RawJson{object.text.substr(1, object.text.size() - 2)}) : *this;
}

JsonWriter& JsonWriter::value(std::string_view text) {
    char* out = start_value(max_escape_bytes * text.size() + 2);
    *out++ = '"';
    for (const char* in = text.data(), *end = in + text.size(); in != end;) {
        if (stands_for_itself[static_cast<unsigned char>(*in)]) [[likely]] {
            *out++ = *in++;
        } else {
            std::string_view rest(in, end);
            const std::string escaped = take_special(rest);
            out += escaped.copy(out, max_escape_bytes);
            in = rest.data();
        }
    }
    *out++ = '"';
    return wrote(out);
}

JsonWriter& JsonWriter::value(double number) {
    return std::isfinite(number) ? wrote(put_number(start_value(max_number_bytes), number)) : value(nullptr);
}

JsonWriter& JsonWriter::value(Significant number) {
    if (!std::isfinite(number.value)) {
        return value(nullptr);
    }
    return wrote(put_number(start_value(max_number_bytes), number.value, std::chars_format::general, number.digits));
}

/// In whole numbers, which is several times faster than formatting a double.
JsonWriter& JsonWriter::value(Decimals number) {
    if (!number.value || !(std::abs(*number.value) < max_with_decimals)) {
        return value(nullptr);
    }
    constexpr std::array<std::int64_t, 4> scales{1, 10, 100, 1000};
    const std::int64_t scale = scales.at(static_cast<std::size_t>(number.count));
    const std::int64_t scaled = std::llround(std::abs(*number.value) * static_cast<double>(scale));
    char* out = start_value(2 * max_number_bytes);
    if (*number.value < 0 && scaled > 0) {
        *out++ = '-';
    }
    out = put_number(out, scaled / scale);
    if (scale > 1) {
        // The leading 1 keeps the fraction's zeros, and then becomes the point.
        char* point = out;
        out = put_number(out, scale + scaled % scale);
        *point = '.';
    }
    return wrote(out);
}

JsonWriter& JsonWriter::value(RawJson json) {
    return wrote(std::copy(json.text.begin(), json.text.end(), start_value(json.text.size())));
}

JsonWriter& JsonWriter::signed_value(std::int64_t number) {
    return wrote(put_number(start_value(max_number_bytes), number));
}

JsonWriter& JsonWriter::unsigned_value(std::uint64_t number) {
    return wrote(put_number(start_value(max_number_bytes), number));
}

}  // namespace bedwatch::service

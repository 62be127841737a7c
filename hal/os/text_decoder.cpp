#include "hal/os/text_decoder.hpp"

#include <algorithm>

namespace bedwatch::hal {
namespace {

constexpr char32_t byte_order_mark = 0xFEFF;
constexpr char32_t last_character = 0x10FFFF;

bool is_surrogate(char32_t unit) { return unit >= 0xD800 && unit <= 0xDFFF; }

bool is_plain_ascii(char byte) { return byte >= ' ' && byte <= '~'; }

/// The length that a first byte announces, or 0 when no character starts with it.
std::size_t utf8_length(unsigned char first) {
    if (first < 0x80) {
        return 1;
    }
    if (first < 0xC2 || first > 0xF4) {
        return 0;
    }
    return first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
}

std::optional<char32_t> utf8_character(std::string_view bytes) {
    char32_t character = static_cast<unsigned char>(bytes[0]);
    if (bytes.size() == 1) {
        return character;
    }
    character &= 0x7FU >> bytes.size();
    for (const char byte : bytes.substr(1)) {
        if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80) {
            return std::nullopt;
        }
        character = character << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    const char32_t smallest = bytes.size() == 2 ? 0x80 : bytes.size() == 3 ? 0x800 : 0x10000;
    if (character < smallest || character > last_character || is_surrogate(character)) {
        return std::nullopt;
    }
    return character;
}

void append_utf8(char32_t character, std::string& text) {
    if (character < 0x80) {
        text += static_cast<char>(character);
        return;
    }
    const unsigned following = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    text += static_cast<char>(0xFF80U >> following | character >> (6 * following));
    for (unsigned left = following; left-- > 0;) {
        text += static_cast<char>(0x80U | (character >> (6 * left) & 0x3FU));
    }
}

}  // namespace

TextDecoder::Encoding TextDecoder::detect(std::string_view start) {
    // Without a mark, the zero bytes of the first character give the encoding away.
    const auto zero = [&](std::size_t index) { return index < start.size() && start[index] == 0; };
    const bool little_mark = start.starts_with("\xFF\xFE");
    if (zero(0) && zero(1)) {
        return {4, true};
    }
    if ((little_mark || zero(1)) && zero(2) && zero(3)) {
        return {4, false};
    }
    if (start.starts_with("\xFE\xFF") || zero(0)) {
        return {2, true};
    }
    return {little_mark || zero(1) ? 2U : 1U, false};
}

void TextDecoder::decode(std::string_view bytes, bool last, std::string& text) {
    pending_ += bytes;
    if (!encoding_) {
        if (pending_.size() < 4 && !last) {
            return;
        }
        encoding_ = detect(pending_);
    }
    std::string_view rest = pending_;
    while (!rest.empty()) {
        const std::size_t used = encoding_->width == 1 ? take_narrow(rest, last, text) : take_wide(rest, text);
        if (used == 0) {
            break;
        }
        rest.remove_prefix(used);
    }
    pending_.erase(0, pending_.size() - rest.size());
    if (last && !pending_.empty() && code_page_ == CodePage::refuse) {
        throw TextError(line_, "the text ends in the middle of a character");
    }
}

std::size_t TextDecoder::take_narrow(std::string_view bytes, bool last, std::string& text) {
    const auto plain = static_cast<std::size_t>(std::ranges::find_if_not(bytes, is_plain_ascii) - bytes.begin());
    if (plain > 0) {
        text += bytes.substr(0, plain);
        after_return_ = false;
        return plain;
    }
    const auto first = static_cast<unsigned char>(bytes[0]);
    const std::size_t length = utf8_length(first);
    if (length > bytes.size() && !last) {
        return 0;
    }
    if (length > 0 && length <= bytes.size()) {
        if (const auto character = utf8_character(bytes.substr(0, length))) {
            put(*character, text);
            return length;
        }
    }
    if (code_page_ == CodePage::refuse) {
        throw TextError(line_, "the text is in an old code page, not UTF-8 or UTF-16; save it as UTF-8");
    }
    put(first, text);
    return 1;
}

char32_t TextDecoder::unit_at(std::string_view bytes) const {
    char32_t unit = 0;
    for (std::size_t index = 0; index < encoding_->width; ++index) {
        const std::size_t place = encoding_->big_endian ? index : encoding_->width - 1 - index;
        unit = unit << 8U | static_cast<unsigned char>(bytes[place]);
    }
    return unit;
}

std::size_t TextDecoder::take_wide(std::string_view bytes, std::string& text) {
    std::size_t used = encoding_->width;
    if (bytes.size() < used) {
        return 0;
    }
    char32_t character = unit_at(bytes);
    if (used == 2 && character >= 0xD800 && character < 0xDC00) {
        if (bytes.size() < 4) {
            return 0;
        }
        if (const char32_t low = unit_at(bytes.substr(2)); low >= 0xDC00 && low <= 0xDFFF) {
            character = 0x10000 + ((character - 0xD800) << 10U) + (low - 0xDC00);
            used = 4;
        }
    }
    if (is_surrogate(character) || character > last_character) {
        throw TextError(line_, "this is binary data, not text");
    }
    put(character, text);
    return used;
}

void TextDecoder::put(char32_t character, std::string& text) {
    if (character == 0) {
        throw TextError(line_, "this is binary data, not text");
    }
    const bool second_of_pair = after_return_ && character == '\n';
    after_return_ = character == '\r';
    // Files joined end to end have a mark in the middle too.
    if (second_of_pair || character == byte_order_mark) {
        return;
    }
    if (character == '\r' || character == '\n') {
        ++line_;
        character = '\n';
    }
    append_utf8(character, text);
}

std::string decode_text(std::string_view bytes, CodePage code_page) {
    std::string text;
    TextDecoder(code_page).decode(bytes, true, text);
    return text;
}

}  // namespace bedwatch::hal

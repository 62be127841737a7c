#include "hal/os/text_decoder.hpp"

#include <algorithm>

namespace bedwatch::hal {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
constexpr std::size_t longest_character_bytes = 4;
constexpr const char* not_text = "this is binary data, not text";

bool is_plain_ascii(char byte) { return byte >= ' ' && byte <= '~'; }

/// Null for UTF-8 or a code page. Without a mark, the zero bytes of the first character give the encoding away.
const char* wide_encoding_of(std::string_view start) {
    const auto zero = [&](std::size_t index) { return index < start.size() && start[index] == 0; };
    const bool little_endian = start.starts_with("\xFF\xFE") || zero(1);
    if (zero(0) && zero(1)) {
        return "UTF-32BE";
    }
    if (little_endian && zero(2) && zero(3)) {
        return "UTF-32LE";
    }
    if (start.starts_with("\xFE\xFF") || zero(0)) {
        return "UTF-16BE";
    }
    return little_endian ? "UTF-16LE" : nullptr;
}

}  // namespace

void TextDecoder::decode(std::string_view bytes, bool last, std::string& text) {
    pending_ += bytes;
    if (!detected_) {
        if (pending_.size() < longest_character_bytes && !last) {
            return;
        }
        detected_ = true;
        if (const char* encoding = wide_encoding_of(pending_)) {
            wide_.emplace(encoding, "UTF-8");
        }
    }
    std::string_view rest = pending_;
    while (!rest.empty()) {
        const std::size_t used = wide_ ? take_wide(*wide_, rest, text) : take_narrow(rest, last, text);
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
    if (static_cast<unsigned char>(bytes[0]) < 0x80) {
        put(bytes.substr(0, 1), text);
        return 1;
    }
    const Iconv::Result checked = utf8_check_.convert(bytes.substr(0, longest_character_bytes));
    const bool may_be_cut = !checked.invalid && !last && bytes.size() < longest_character_bytes;
    if (checked.used > 0 || may_be_cut) {
        put(bytes.substr(0, checked.used), text);
        return checked.used;
    }
    if (code_page_ == CodePage::refuse) {
        throw TextError(line_, "the text is in an old code page, not UTF-8 or UTF-16; save it as UTF-8");
    }
    put(latin1_.convert(bytes.substr(0, 1)).text, text);
    return 1;
}

std::size_t TextDecoder::take_wide(Iconv& wide, std::string_view bytes, std::string& text) {
    const Iconv::Result converted = wide.convert(bytes);
    put(converted.text, text);
    if (converted.invalid) {
        throw TextError(line_, not_text);
    }
    return converted.used;
}

void TextDecoder::put(std::string_view utf8, std::string& text) {
    for (std::size_t index = 0; index < utf8.size(); ++index) {
        const char byte = utf8[index];
        if (byte == 0) {
            throw TextError(line_, not_text);
        }
        const bool second_of_pair = after_return_ && byte == '\n';
        after_return_ = byte == '\r';
        // Files joined end to end have a mark in the middle too.
        if (utf8.substr(index).starts_with(byte_order_mark)) {
            index += byte_order_mark.size() - 1;
        } else if (byte != '\r' && byte != '\n') {
            text += byte;
        } else if (!second_of_pair) {
            text += '\n';
            ++line_;
        }
    }
}

std::string decode_text(std::string_view bytes, CodePage code_page) {
    std::string text;
    TextDecoder(code_page).decode(bytes, true, text);
    return text;
}

}  // namespace bedwatch::hal

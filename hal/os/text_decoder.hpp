#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace bedwatch::hal {

/// Bytes that are not text. `what` gives the cause without the line.
class TextError : public std::runtime_error {
public:
    TextError(std::size_t line, const std::string& cause) : std::runtime_error(cause), line_(line) {}
    std::size_t line() const { return line_; }

private:
    std::size_t line_;
};

/// What to make of bytes that are not UTF-8. A file does not say which code page it is in.
enum class CodePage : std::uint8_t { refuse, latin1 };

/// Turns UTF-8, UTF-16 or UTF-32, with or without a byte-order mark and with any line ends, into
/// UTF-8 with `\n`. Throws TextError.
class TextDecoder {
public:
    explicit TextDecoder(CodePage code_page) : code_page_(code_page) {}

    /// Appends to `text`. The bytes may be cut anywhere; `last` says that no more follow.
    void decode(std::string_view bytes, bool last, std::string& text);

private:
    struct Encoding {
        std::size_t width = 1;
        bool big_endian = false;
    };

    static Encoding detect(std::string_view start);
    char32_t unit_at(std::string_view bytes) const;

    /// Each returns the bytes used, or 0 when the character is not complete.
    std::size_t take_narrow(std::string_view bytes, bool last, std::string& text);
    std::size_t take_wide(std::string_view bytes, std::string& text);
    void put(char32_t character, std::string& text);

    CodePage code_page_;
    std::optional<Encoding> encoding_;
    std::string pending_;
    std::size_t line_ = 1;
    bool after_return_ = false;
};

/// The same for a whole file.
std::string decode_text(std::string_view bytes, CodePage code_page = CodePage::refuse);

}  // namespace bedwatch::hal

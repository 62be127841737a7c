#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "hal/os/iconv.hpp"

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
    /// Each returns the bytes used, or 0 when the character is not complete.
    std::size_t take_narrow(std::string_view bytes, bool last, std::string& text);
    std::size_t take_wide(Iconv& wide, std::string_view bytes, std::string& text);
    void put(std::string_view utf8, std::string& text);

    CodePage code_page_;
    bool detected_ = false;
    std::optional<Iconv> wide_;
    Iconv utf8_check_{"UTF-8", "UTF-16LE"};  ///< to UTF-8, glibc would pass numbers beyond Unicode
    Iconv latin1_{"ISO-8859-1", "UTF-8"};
    std::string pending_;
    std::size_t line_ = 1;
    bool after_return_ = false;
};

/// The same for a whole file.
std::string decode_text(std::string_view bytes, CodePage code_page = CodePage::refuse);

}  // namespace bedwatch::hal

#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

#include "hal/os/handle.hpp"

namespace bedwatch::hal {

/// One of the C library's conversions between encodings. It is loaded on first use, which ASCII never needs.
class Iconv {
public:
    Iconv(const char* from, const char* to) : from_(from), to_(to) {}

    struct Result {
        std::string text;
        std::size_t used = 0;
        bool invalid = false;  ///< what follows is no character, as against the start of one
    };

    /// Converts as many whole characters as there are. Throws when the system lacks the conversion.
    Result convert(std::string_view bytes);

private:
    const char* from_;
    const char* to_;
    Handle<void, iconv_close> handle_;
};

}  // namespace bedwatch::hal

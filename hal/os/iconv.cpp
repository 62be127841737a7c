#include "hal/os/iconv.hpp"

#include <cerrno>
#include <cstdint>
#include <system_error>

namespace bedwatch::hal {

Iconv::Result Iconv::convert(std::string_view bytes) {
    if (!handle_) {
        iconv_t opened = iconv_open(to_, from_);
        if (reinterpret_cast<std::intptr_t>(opened) == -1) {
            throw std::system_error(errno, std::generic_category(), std::string("cannot convert from ") + from_);
        }
        handle_.reset(opened);
    }
    constexpr std::size_t max_character_bytes = 4;
    std::string text(max_character_bytes * bytes.size(), '\0');
    char* in = const_cast<char*>(bytes.data());
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    const bool invalid = iconv(handle_.get(), &in, &in_left, &out, &out_left) == SIZE_MAX && errno == EILSEQ;
    text.resize(text.size() - out_left);
    return {std::move(text), bytes.size() - in_left, invalid};
}

}  // namespace bedwatch::hal

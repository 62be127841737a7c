#pragma once

#include <cerrno>
#include <string>
#include <system_error>

#include "hal/os/errors.hpp"

namespace bedwatch::hal {

/// Throws a DeviceError of the form "cannot open X: No such file or directory; <advice>".
[[noreturn]] inline void fail_device(const std::string& doing, int error, const std::string& if_missing = {}) {
    std::string text = "cannot " + doing + ": " + std::generic_category().message(error);
    if (error == EACCES || error == EPERM) {
        text += "; run as the bedwatch user, or with sudo";
    } else if (error == EBUSY) {
        text += "; another program has it, perhaps the bedwatch service";
    } else if ((error == ENOENT || error == ENODEV) && !if_missing.empty()) {
        text += "; " + if_missing;
    }
    throw DeviceError(text);
}

}  // namespace bedwatch::hal

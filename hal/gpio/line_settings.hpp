#pragma once

#include <cstdint>
#include <string>

namespace bedwatch::hal {

enum class Bias : std::uint8_t { as_is, pull_up, pull_down, none };

struct LineSettings {
    std::string line;  ///< a name such as GPIO18; or, with `chip`, an offset
    std::string chip;  ///< a chip's label or device name; empty to search every chip
    bool active_low = false;
    Bias bias = Bias::as_is;
    bool operator==(const LineSettings&) const = default;
};

}  // namespace bedwatch::hal

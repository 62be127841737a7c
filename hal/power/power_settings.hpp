#pragma once

#include <optional>
#include <string>
#include <variant>

#include "hal/gpio/line_settings.hpp"
#include "hal/spi/adc_settings.hpp"

namespace bedwatch::hal {

/// An entry of /sys/class/power_supply, by name or by its whole path.
struct SupplyProbe {
    std::string name;
    bool operator==(const SupplyProbe&) const = default;
};

/// A voltage on a spare ADC input.
struct VoltageProbe {
    AdcDevice device;
    int input = 0;
    double full_scale_v = 0;  ///< at the top of the divider, when the ADC reads its highest value
    double low_v = 0;         ///< mains: absent below this; battery: empty
    double high_v = 0;        ///< battery: full
    bool operator==(const VoltageProbe&) const = default;
};

/// As a line, `mains` is active while mains is present and `battery` while the battery is low.
using PowerProbe = std::variant<SupplyProbe, LineSettings, VoltageProbe>;

struct PowerSettings {
    std::optional<PowerProbe> mains;
    std::optional<PowerProbe> battery;
    bool operator==(const PowerSettings&) const = default;
};

}  // namespace bedwatch::hal

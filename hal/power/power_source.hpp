#pragma once

#include <memory>

#include "hal/power/power_settings.hpp"

namespace bedwatch::hal {

/// A gauge gives `percent`, and a warning line gives `low`.
struct BatteryState {
    std::optional<float> percent;
    std::optional<bool> low;
};

/// An open source of facts about the power. Throws DeviceError.
class PowerSource {
public:
    virtual ~PowerSource() = default;
    virtual bool on_mains() = 0;
    virtual BatteryState battery() = 0;
};

std::unique_ptr<PowerSource> open_power_source(const PowerProbe& probe);

}  // namespace bedwatch::hal

#pragma once

#include "config/device_settings.hpp"
#include "config/section.hpp"

namespace bedwatch::config {

/// Reads the list under `sensors`.
std::vector<SensorSettings> read_sensors(const Value& list, Profile profile);

/// Reads `device`, `chip` and `speed_hz`.
hal::AdcDevice read_adc_device(Section& keys);

}  // namespace bedwatch::config

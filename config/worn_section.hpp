#pragma once

#include "config/section.hpp"
#include "hal/wireless/wireless_settings.hpp"
#include "pipeline/types/worn_settings.hpp"

namespace bedwatch::config {

/// Reads `worn` from the top level of the file.
void read_worn_settings(Section& root, WornSettings& settings);

/// Reads the keys of a `{type: wireless}` sensor, other than `type`.
hal::WirelessSettings read_wireless_sensor(Section& sensor);

}  // namespace bedwatch::config

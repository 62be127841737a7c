#pragma once

#include <string>
#include <variant>
#include <vector>

#include "config/panel_settings.hpp"
#include "hal/alsa/alsa_settings.hpp"
#include "hal/iio/iio_settings.hpp"
#include "hal/power/power_settings.hpp"
#include "hal/recording/recording_settings.hpp"
#include "hal/sim/script.hpp"
#include "hal/spi/adc_settings.hpp"
#include "hal/wireless/wireless_settings.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::config {

class Section;

struct SensorSettings {
    std::string name;  ///< for logs and `check`: the `name` key, or else the type and the device
    std::variant<hal::SpiAdcSettings, hal::CaptureSettings, hal::IioSettings, hal::RecordingSettings, sim::Script,
                 hal::WirelessSettings>
        device;
    bool operator==(const SensorSettings&) const = default;
};

struct DeviceSettings {
    std::vector<SensorSettings> sensors;
    PanelSettings panel;
    hal::PowerSettings power;
};

/// Reads `sensors`, `outputs`, `inputs` and `power` from the top level of the file. A simulated
/// sleeper suits `profile` unless its keys say otherwise.
void read_device_settings(Section& root, DeviceSettings& settings, Profile profile);

}  // namespace bedwatch::config

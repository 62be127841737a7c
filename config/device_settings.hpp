#pragma once

#include <string>
#include <variant>
#include <vector>

#include "config/panel_settings.hpp"
#include "hal/alsa/alsa_settings.hpp"
#include "hal/iio/iio_settings.hpp"
#include "hal/power/power_settings.hpp"
#include "hal/spi/adc_settings.hpp"

namespace bedwatch::config {

class Section;

struct RecordingSettings {
    std::string path;
};

struct SensorSettings {
    std::string name;  ///< for logs and `check`: the `name` key, or else the type and the device
    std::variant<hal::SpiAdcSettings, hal::CaptureSettings, hal::IioSettings, RecordingSettings> device;
};

struct DeviceSettings {
    std::vector<SensorSettings> sensors;
    PanelSettings panel;
    hal::PowerSettings power;
};

/// Reads `sensors`, `outputs`, `inputs` and `power` from the top level of the file.
void read_device_settings(Section& root, DeviceSettings& settings);

}  // namespace bedwatch::config

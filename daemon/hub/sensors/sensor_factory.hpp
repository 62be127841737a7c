#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "config/device_settings.hpp"
#include "hal/sensor.hpp"
#include "pipeline/types/outputs.hpp"

namespace bedwatch::hub {

struct FittedSensor {
    std::string name;
    std::unique_ptr<hal::Sensor> sensor;
    bool simulated = false;  ///< a recording or the simulated bed
    /// Set for the simulated bed, which feels the agitator. Safe from any thread, and never waits.
    std::function<void(const Outputs&)> feel_outputs;
};

/// Opens no device. A recording's header is read, as it names the channels. Throws hal::DeviceError
/// when that fails, and config::Error when two sensors give the same channel.
std::vector<FittedSensor> make_sensors(const std::vector<config::SensorSettings>& sensors);

}  // namespace bedwatch::hub

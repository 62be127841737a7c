#pragma once

#include "daemon/cli/check/check_results.hpp"
#include "daemon/cli/check/sensor_probe.hpp"

namespace bedwatch::cli {

/// Opens each sensor, shows its meters live, and says what to change.
void check_sensors(const config::Settings& settings, int seconds, CheckResults& results);

/// Says what to change about one sensor, given the pipeline's view of its channels.
void judge_sensor(const SensorReading& reading, const Status& status, CheckResults& results);

}  // namespace bedwatch::cli

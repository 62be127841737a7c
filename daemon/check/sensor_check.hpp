#pragma once

#include "daemon/check/findings.hpp"
#include "daemon/check/listener.hpp"

namespace bedwatch::check {

/// Opens each sensor, shows its meters live, and says what to change.
void check_sensors(const config::Settings& settings, int seconds, Findings& findings);

/// Says what to change about one sensor, given the pipeline's view of its channels.
void judge_sensor(const SensorReading& reading, const Status& status, Findings& findings);

}  // namespace bedwatch::check

#pragma once

#include "config/settings.hpp"

namespace bedwatch::cli {

/// Plays a simulated module in real time over MQTT, as the sensor `name` of the settings' bed, until
/// the script ends or a signal stops it. Prints the hub's feedback as it changes.
void play_module(const config::Settings& settings, const std::string& name, const sim::Script& script);

}  // namespace bedwatch::cli

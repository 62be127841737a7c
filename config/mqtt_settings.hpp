#pragma once

namespace bedwatch::config {

class Section;

struct MqttSettings {};

/// Reads its own keys from the top level of the file.
void read_mqtt_settings(Section& root, MqttSettings& settings);

}  // namespace bedwatch::config

#include "config/mqtt_settings.hpp"

namespace bedwatch::config {

void read_mqtt_settings(Section& /*root*/, MqttSettings& /*settings*/) {}

}  // namespace bedwatch::config

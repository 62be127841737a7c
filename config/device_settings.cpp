#include "config/device_settings.hpp"

namespace bedwatch::config {

void read_device_settings(Section& /*root*/, DeviceSettings& /*settings*/) {}

}  // namespace bedwatch::config

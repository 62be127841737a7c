#pragma once

namespace bedwatch::config {

class Section;

struct DeviceSettings {};

/// Reads its own keys from the top level of the file.
void read_device_settings(Section& root, DeviceSettings& settings);

}  // namespace bedwatch::config

#pragma once

namespace bedwatch::config {

class Section;

struct StationSettings {};

/// Reads its own keys from the top level of the file.
void read_station_settings(Section& root, StationSettings& settings);

}  // namespace bedwatch::config

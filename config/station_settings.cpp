#include "config/station_settings.hpp"

namespace bedwatch::config {

void read_station_settings(Section& /*root*/, StationSettings& /*settings*/) {}

}  // namespace bedwatch::config

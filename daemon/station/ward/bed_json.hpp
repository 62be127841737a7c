#pragma once

#include "daemon/station/ward/bed.hpp"

namespace bedwatch::station {

std::string_view sound_name(Sound sound);

/// One item of `GET /api/beds`; docs/station.md lists the fields.
std::string bed_json(const Bed& bed, Seconds now);

/// Recent alarms, newest first.
Json history_json(const Bed& bed, Seconds wall);

}  // namespace bedwatch::station

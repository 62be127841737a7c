#pragma once

#include "daemon/station/ward/bed.hpp"

namespace bedwatch::station {

std::string_view sound_name(Sound sound);

/// One item of `GET /api/beds`; docs/station.md lists the fields.
std::string bed_json(const Bed& bed, Seconds now);

/// The answer to `GET /api/history`: the trends, and recent alarms with the newest first.
std::string bed_history_json(const Bed& bed, Moment moment);

}  // namespace bedwatch::station

#pragma once

#include "daemon/station/ward/bed.hpp"

namespace bedwatch::station {

/// Nothing while the bed is known to be OK.
std::optional<Notification> notification_of(const Bed& bed);

Notification forgotten_notification(const Bed& bed);

}  // namespace bedwatch::station

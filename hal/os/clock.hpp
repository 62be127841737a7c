#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch::hal {

/// The clock for every timer: setting the date does not move it.
Seconds monotonic_now();

/// Unix time, for labels only.
Seconds wall_now();

/// Sleeps to an absolute deadline on the monotonic clock, so that a loop cannot drift.
void sleep_until(Seconds deadline);

}  // namespace bedwatch::hal

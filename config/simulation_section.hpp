#pragma once

#include "config/section.hpp"
#include "hal/sim/script.hpp"

namespace bedwatch::config {

/// Reads the keys of a `{type: simulated}` sensor, other than `type`. `sleeper` holds unless the keys name one.
sim::Script read_simulation(Section& sensor, sim::Sleeper sleeper = sim::Sleeper::infant);

}  // namespace bedwatch::config

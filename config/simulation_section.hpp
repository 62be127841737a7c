#pragma once

#include "config/section.hpp"
#include "hal/sim/script.hpp"

namespace bedwatch::config {

/// Reads the keys of a `{type: simulated}` sensor, other than `type`. `sleeper` holds unless the keys name one.
sim::Script read_simulation(Section& sensor, sim::Sleeper sleeper = sim::Sleeper::infant);

/// The same keys as a document of their own, for `bedwatch simulate`.
struct ScenarioSource {
    std::string path;                         ///< empty for none
    std::vector<std::string> defaults = {};   ///< each `key=VALUE`, for a key that the file lacks
    std::vector<std::string> overrides = {};  ///< each `key=VALUE`
};

/// Throws config::Error.
sim::Script load_scenario(const ScenarioSource& source);

}  // namespace bedwatch::config

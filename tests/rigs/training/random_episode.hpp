#pragma once

#include "hal/sim/script.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::training {

struct Spell {
    Seconds from = 0;
    Seconds to = 0;
};

/// Some minutes of one sensor under one sleeper.
struct Episode {
    Profile profile = Profile::infant;
    sim::Script script;
    std::vector<Spell> agitation;
    Spell drowned;  ///< the noise may hide the breaths
};

/// Breaths that the script leaves at least this deep always stand clear of the noise.
inline constexpr double least_breath_depth = 0.15;

/// Anything shallower is an apnea. The clinical rule is a fall by nine tenths.
inline constexpr double apnea_depth = 0.06;

Episode random_episode(std::uint64_t seed, bool of_sound);

}  // namespace bedwatch::training

#pragma once

#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/types/ring_buffer.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::respiration {

/// The start of a rise or a fall of the breathing signal.
struct HalfCycle {
    Seconds onset = 0;
    bool rises = false;
    bool linked = false;  ///< it follows one the other way, and nothing was hidden between them
};
using HalfCycles = RingBuffer<HalfCycle, 160>;

struct BreathRate {
    Seconds period = 0;
    float change = 0;  ///< the mean change in length from one breath to the next, as a share of it
};

/// A rate expires when two breaths, and at least 5 s, have gone missing.
inline bool is_fresh(Seconds since_breath_s, Seconds period) {
    return since_breath_s < std::max(dsp::reading_lifetime_s, 2 * period);
}

/// The mean breath of the last half minute. A gap longer than `longest_s` is a pause, and is left out.
/// There is none when such gaps keep coming and fill most of that time.
std::optional<BreathRate> breath_rate(const HalfCycles& halves, Seconds now, Seconds longest_s);

}  // namespace bedwatch::respiration

#pragma once

#include "pipeline/vitals/breath/repetition.hpp"
#include "pipeline/vitals/breath/stroke_finder.hpp"

namespace bedwatch::vitals::breath {

struct BreathRate {
    Seconds period = 0;
    float confidence = 0;
    /// The mean change in length from one breath to the next, as a share of it.
    float change = 0;
};

/// The mean breath of the last half minute. Counting strokes follows uneven breathing, but counts a
/// piezo's second bump; the trace's repetition does neither, so each is used where the other fails.
std::optional<BreathRate> breath_rate(const Strokes& strokes, const Repetition& repetition, Repetition::Period repeat,
                                      const BreathBand& band, Seconds now, Seconds last_period);

}  // namespace bedwatch::vitals::breath

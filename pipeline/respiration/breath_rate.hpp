#pragma once

#include "pipeline/respiration/autocorrelation.hpp"
#include "pipeline/respiration/half_cycle_detector.hpp"

namespace bedwatch::respiration {

struct BreathRate {
    Seconds period = 0;
    float confidence = 0;
    /// The mean change in length from one breath to the next, as a share of it.
    float change = 0;
};

/// The mean breath of the last half minute. Counting strokes follows uneven breathing, but counts a
/// piezo's second bump; the trace's repetition does neither, so each is used where the other fails.
std::optional<BreathRate> breath_rate(const Strokes& strokes, const Autocorrelation& repetition,
                                      Autocorrelation::Period repeat, const BreathBand& band, Seconds now,
                                      Seconds last_period);

}  // namespace bedwatch::respiration

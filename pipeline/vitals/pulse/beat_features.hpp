#pragma once

#include "pipeline/vitals/analyser.hpp"

namespace bedwatch::vitals::pulse {

/// What breathing does to a beat: its baseline, its size, its steepness and the interval before it.
using Features = std::array<float, 4>;

/// Keeps the last few seconds of a channel, and measures the beats in them.
class BeatFeatures {
public:
    /// Fast enough for the size of a QRS complex, and slow enough to lose mains hum in resampling.
    static constexpr double rate_hz = 75;

    /// A beat is measured this far to each side.
    static constexpr Seconds reach_s = 0.12;

    /// `spoilt` marks a step whose samples say nothing of breathing.
    void take(const Block& block, bool spoilt);

    bool covers(Seconds beat) const { return beat + reach_s <= newest_; }

    /// Empty if the samples from `previous` to just after `beat` are spoilt or not all at hand.
    std::optional<Features> measure(Seconds previous, Seconds beat) const;

private:
    float at(Seconds time) const;

    History<float, 512> samples_;
    Seconds newest_ = never;
    Seconds spoilt_until_ = never;
};

}  // namespace bedwatch::vitals::pulse

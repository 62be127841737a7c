#pragma once

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::ecg_ppg {

/// What breathing does to a beat: its baseline, its size, its steepness and the interval before it.
using Features = std::array<float, 4>;

/// The least swing of each feature that is not just an error of measuring it.
Features finest_change(const Features& features);

/// Keeps the last few seconds of a channel, and measures the beats in them.
class BeatFeatures {
public:
    /// Fast enough for the size of a QRS complex.
    static constexpr double rate_hz = 100;

    /// A beat is measured this far to each side.
    static constexpr Seconds reach_s = 0.16;

    /// `spoilt` marks a step whose samples say nothing of breathing.
    void take(const Block& block, bool spoilt);

    bool covers(Seconds beat) const { return beat + reach_s <= newest_; }

    /// Empty if the samples from `previous` to just after `beat` are spoilt or not all at hand.
    std::optional<Features> measure(Seconds previous, Seconds beat) const;

private:
    double age_of(Seconds time) const { return (newest_ - time) * rate_hz; }

    /// Two in series take out mains hum, and leave a band narrow enough to measure between samples.
    std::array<dsp::Biquad, 2> smooth_{dsp::Biquad::low_pass(rate_hz, 25), dsp::Biquad::low_pass(rate_hz, 25)};
    RingBuffer<float, 512> samples_;
    Seconds newest_ = never;
    Seconds spoilt_until_ = never;
};

}  // namespace bedwatch::ecg_ppg

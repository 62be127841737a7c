#pragma once

#include "pipeline/dsp/band_splitter.hpp"
#include "pipeline/dsp/biquad.hpp"
#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/respiration/sensed_step.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::respiration {

/// The breathing band of a signal, by the FFT band split. People look at it, and breaths are sized on it.
class BreathTrace {
public:
    explicit BreathTrace(const DetectionSettings& settings);

    /// Takes one step without bias, and gives it centred. With a set band, it is exactly that band.
    Waveform::Trace process(const Waveform::Trace& samples);

    /// From trough to crest, over the newest `length_s`.
    float swing(Seconds length_s) const;

    /// For how long the trace has swung no further than this.
    Seconds time_within(float swing) const;

    void restart();

private:
    dsp::BandSplitter splitter_;
    dsp::Biquad centring_;
    bool exact_;
    dsp::SlidingWindow samples_;
    dsp::SlidingWindow trace_;
    float last_shown_ = 0;
};

}  // namespace bedwatch::respiration

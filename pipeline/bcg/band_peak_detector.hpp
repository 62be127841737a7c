#pragma once

#include "pipeline/dsp/band_splitter.hpp"
#include "pipeline/dsp/beat_rate.hpp"
#include "pipeline/dsp/biquad.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::bcg {

/// Whether a rhythm of this interval counts as inside a band of rates.
bool in_band(Range band_hz, Seconds interval);

/// Takes each crest of one narrow band as a beat, for as long as they come evenly and at a rate inside it.
class BandPeakDetector {
public:
    /// The input comes at the waveform's rate.
    explicit BandPeakDetector(Range band_hz);

    /// After the body has `moved`, crests of any size are learned afresh.
    void step(const Block& block, const Context& context, bool moved);
    void restart();

    const RhythmReport& report() const { return report_; }

private:
    void follow(float sample, Seconds time);
    void take_crest(Seconds time, float swing);

    Range band_hz_;
    std::array<dsp::Biquad, 4> low_edge_;
    dsp::BandSplitter splitter_;
    Seconds delay_s_;
    dsp::BeatRate rate_;
    RhythmReport report_;

    struct State {
        bool started = false;
        std::array<float, 2> previous{};
        float trough = 0;
        Seconds last_crest = never;
        Seconds last_interval = 0;
        Seconds spoiled_until = never;
        float least_swing = 0;  ///< holds through a movement
        float evenness = 0;
        bool locked = false;
    };
    State state_;
};

}  // namespace bedwatch::bcg

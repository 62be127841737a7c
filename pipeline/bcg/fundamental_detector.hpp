#pragma once

#include "pipeline/bcg/band_peak_detector.hpp"

namespace bedwatch::bcg {

/// The last resort, for a pressure or air mat that passes no more of a beat than its fundamental.
///
/// A lone line could be any machine, so its crests count only after they have been seen riding on larger, even
/// breathing and slipping against it, which no harmonic does.
class FundamentalDetector {
public:
    /// `heart_hz` starts above ordinary breathing. The input comes at the waveform's rate.
    explicit FundamentalDetector(Range heart_hz);

    /// `whole` is the report of the whole beats on the same sensor. They come first.
    void step(const Block& block, const Context& context, const RhythmReport& whole);

    /// That of the crests while they are taken for the heart, or else a copy of `whole`.
    const RhythmReport& report() const { return report_; }

private:
    void follow_breathing(const Block& block);
    void take_breath(Seconds time, float swing);
    void follow_slip(Seconds time, double change);

    BandPeakDetector peaks_;
    std::array<dsp::Biquad, 3> breath_filters_;
    Seconds shortest_breath_s_;
    RhythmReport report_;

    struct State {
        bool started = false;
        Seconds whole_beats_at = never;
        Seconds proven_at = never;
        float proven_swing = 0;  ///< of the breaths then
        float previous = 0;
        float high = 0;
        float low = 0;
        Seconds last_breath = never;
        Seconds breath_length = 0;
        float breath_swing = 0;
        double evenness = 0;          ///< in bits of evidence
        std::optional<double> phase;  ///< of the heart at the last breath, in beats
        double slip = 0;              ///< in beats, while the crests have been unbroken
        double most_change = 0;       ///< from one breath to the next, in that time
    };
    State state_;
};

}  // namespace bedwatch::bcg

#pragma once

#include "pipeline/vitals/beat/beat_chain.hpp"
#include "pipeline/vitals/beat/heart_trace.hpp"
#include "pipeline/vitals/beat_rate.hpp"

namespace bedwatch::vitals::beat {

/// Finds heartbeats in one vibration signal, and judges how far to trust them and their absence.
class BeatFinder {
public:
    explicit BeatFinder(const BeatPlan& plan);

    void step(const Block& block, bool agitated);
    void restart();

    const RhythmReport& report() const { return report_; }

private:
    void follow_disturbance();
    void take(const Candidate& beat);
    void stand_behind(const Candidate& beat);
    void relearn_if_lost();
    void judge();
    float evidence() const;

    BeatPlan plan_;
    HeartTrace trace_;
    PeriodFinder periods_;
    BeatShape shape_;
    BeatChain chain_;
    BeatRate rate_;
    RhythmReport report_;

    /// All that a restart forgets, besides the parts above.
    struct State {
        Candidate last_beat;
        Seconds last_good_interval = never;
        Seconds last_blank = never;
        Seconds last_seed = never;
        Seconds moving_for = 0;
        Seconds listened_since_beat = 0;
        unsigned tones_learned = 0;
        float fit = 0;        ///< mean share of the signal that recent beats explain
        float in_rhythm = 0;  ///< share of recent intervals that were near the period
        float beat_loudness = 0;
        bool locked = false;
        bool silent = false;
    };
    State state_;
};

}  // namespace bedwatch::vitals::beat

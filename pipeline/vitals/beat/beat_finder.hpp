#pragma once

#include "pipeline/vitals/beat/beat_chain.hpp"
#include "pipeline/vitals/beat/silence_judge.hpp"
#include "pipeline/vitals/beat_rate.hpp"

namespace bedwatch::vitals::beat {

/// Finds heartbeats in one vibration signal, and judges how far to trust them and their absence.
class BeatFinder {
public:
    explicit BeatFinder(const BeatPlan& plan);

    void step(const Block& block, const Context& context);
    void restart();

    const RhythmReport& report() const { return report_; }
    /// The beats have ceased, and the band has fallen quiet.
    bool silent() const { return silence_.silent(); }
    /// The rate of the heart being followed, even outside the range that can be shown.
    std::optional<double> rhythm_per_minute() const;

private:
    void follow_disturbance();
    void follow_silence();
    void forget_rhythm();
    void take(const Candidate& beat);
    bool is_true_interval(Seconds interval, float fit) const;
    void stand_behind(const Candidate& beat, float loudness);
    void reseed_if_lost();
    void show_rate();
    void rate_quality();
    float shape_evidence() const;
    float evidence() const;

    BeatPlan plan_;
    HeartTrace trace_;
    PeriodFinder periods_;
    BeatShape shape_;
    BeatChain chain_;
    SilenceJudge silence_;
    BeatRate rate_;
    RhythmReport report_;

    /// All that a restart forgets, besides the parts above.
    struct State {
        Candidate last_beat;
        Seconds last_true_interval = never;
        Seconds last_blank = never;
        Seconds last_seed = never;
        Seconds moving_for = 0;
        Seconds listened_for = 0;
        float fit = 0;             ///< the share of the signal that recent beats explain
        float likeness = 0;        ///< of the last few beats to the shape
        float usual_likeness = 0;  ///< of the beats stood behind since the last turn
        bool locked = false;
    };
    State state_;
};

}  // namespace bedwatch::vitals::beat

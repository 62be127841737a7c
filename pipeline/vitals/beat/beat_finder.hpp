#pragma once

#include "pipeline/vitals/beat/beat_chain.hpp"
#include "pipeline/vitals/beat/breath_echo.hpp"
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
    /// There is enough evidence of a heart to stand behind its beats.
    bool locked() const { return state_.locked; }

private:
    void follow_disturbance();
    void follow_silence();
    void forget_rhythm();
    void consider(const Candidate& candidate, const Context& context);
    void take(const Candidate& beat);
    bool is_true_interval(Seconds interval, bool plain) const;
    void stand_behind(const Candidate& beat, float loudness);
    void reseed_if_lost();
    void show_rate();
    void rate_quality();
    Period expected_period() const;
    float shape_evidence() const;
    float evidence() const;

    BeatPlan plan_;
    HeartTrace trace_;
    PeriodFinder periods_;
    BeatShape shape_;
    BeatChain chain_;
    BreathEcho echo_;
    SilenceJudge silence_;
    BeatRate rate_;
    RhythmReport report_;

    /// All that a restart forgets, besides the parts above.
    struct State {
        Candidate last_beat;
        Seconds last_true_interval = never;
        Seconds last_seed = never;
        Seconds moving_for = 0;
        Seconds listened_for = 0;
        Seconds plain_interval = 0;  ///< mean of recent intervals that their beats explain
        float fit = 0;               ///< the share of the signal that recent beats explain
        float likeness = 0;          ///< of the last few beats to the shape
        float usual_likeness = 0;    ///< of the beats stood behind since the last turn
        bool locked = false;
        bool has_stopped = false;  ///< the band has fallen silent since the last beat
    };
    State state_;
};

}  // namespace bedwatch::vitals::beat

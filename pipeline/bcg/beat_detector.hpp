#pragma once

#include "pipeline/bcg/asystole_detector.hpp"
#include "pipeline/bcg/beat_tracker.hpp"
#include "pipeline/bcg/respiratory_artifact.hpp"
#include "pipeline/dsp/beat_rate.hpp"

namespace bedwatch::bcg {

/// Finds heartbeats in one vibration signal, and judges how far to trust them and their absence.
class BeatDetector {
public:
    explicit BeatDetector(const BeatPlan& plan);

    void step(const Block& block, const Context& context);
    void restart();

    const RhythmReport& report() const { return report_; }
    /// The beats have ceased, and the band has fallen quiet.
    bool silent() const { return asystole_.silent(); }
    /// There is enough evidence of a heart to stand behind its beats.
    bool locked() const { return state_.locked; }

private:
    void follow_disturbance();
    void follow_asystole();
    void forget_rhythm();
    void consider(const Candidate& candidate, const Context& context);
    void take(const Candidate& beat);
    void stand_behind(const Candidate& beat, float loudness);
    void reseed_if_lost();
    void show_rate();
    void rate_quality();
    Period expected_period() const;
    bool is_plain() const;
    bool is_patting() const;

    BeatPlan plan_;
    HeartTrace trace_;
    PeriodEstimator periods_;
    BeatTemplate template_;
    BeatTracker tracker_;
    RespiratoryArtifact artifact_;
    AsystoleDetector asystole_;
    dsp::BeatRate rate_;
    RhythmReport report_;

    /// All that a restart forgets, besides the parts above.
    struct State {
        Candidate last_beat;
        Seconds last_true_interval = never;
        Seconds last_seed = never;
        Seconds moving_for = 0;
        Seconds listened_for = 0;
        Seconds plain_interval = 0;   ///< mean of recent intervals that their beats explain
        float fit = 0;                ///< the share of the signal that recent beats explain
        float fitted = 0;             ///< how many beats that is a mean of
        float power = 0;              ///< of those beats alone
        float correlation = 0;        ///< of the last few beats to the shape
        float usual_correlation = 0;  ///< of the beats stood behind since the last turn
        Seconds known_at = never;     ///< when a rate was last shown, and the heart then
        Seconds known_period = 0;
        float known_power = 0;
        bool locked = false;
        bool has_stopped = false;  ///< the band has fallen silent since the last beat
    };
    State state_;
};

}  // namespace bedwatch::bcg

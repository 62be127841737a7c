#pragma once

#include "pipeline/respiration/blank_joiner.hpp"
#include "pipeline/respiration/breath_features.hpp"
#include "pipeline/respiration/breath_log.hpp"
#include "pipeline/respiration/breath_trace.hpp"
#include "pipeline/respiration/size_learner.hpp"

namespace bedwatch::respiration {

/// Decides for any sensor whether its signal is this sleeper's breathing, a pause, a movement or a disturbance.
class BreathTracker {
public:
    BreathTracker(const DetectionSettings& settings, Role role);

    /// While the trace swings by less than `least_share` of a recent breath, it holds none. Gives the step without
    /// its bias.
    SensedStep step(Seconds start, const SensedStep& sensed, float least_share = 0);
    void restart();

    /// Breathing must be found again, but is still judged against what came before the gap. Otherwise a fan that a
    /// pause had uncovered would now pass for a sleeper.
    void resume();

    const RhythmReport& report() const { return report_; }
    RhythmReport& report() { return report_; }

private:
    /// All that a restart forgets, besides the trace and the report.
    struct Belief {
        BreathFeatures features;
        BreathNetwork network;
        BreathLog log;
        SizeLearner size;
        BlankJoiner joiner = {};
        std::optional<BreathRate> rate = {};
        Seconds sized_at = never;
        Seconds paused_at = never;
        Seconds blank_at = never;
        Seconds rated_at = never;
        double proof = 0;          ///< that there is breathing at all
        double doubted_proof = 0;  ///< the same, less the doubt
        float best_odds = 0;       ///< that the network itself has kept up for some seconds
        float clarity = 0;         ///< how sure the network has lately been of the direction, 0 to 1
        float usual_purity = 0;    ///< both from before the pause
        float usual_size = 0;
        float rocking = 0;      ///< the share of the last seconds that looked like it
        float disturbance = 0;  ///< its recent chance
    };

    static Belief fresh_belief(const DetectionSettings& settings, Role role);
    Activations with_prior(Activations odds, float prior_odds);
    void judge(Seconds judged, const Activations& odds, bool still, const SensedStep& sensed);
    void date_pause(Seconds judged, float breath_odds, bool blank);
    void refuse_rocking_in_pause(Seconds judged);
    bool has_found_breathing(const Activations& odds, float doubt);
    void measure_size();
    void show_rate(Seconds judged);

    Role role_;
    Seconds longest_breath_s_;
    BreathTrace trace_;
    Belief fresh_belief_;
    Belief belief_;
    RhythmReport report_;
};

}  // namespace bedwatch::respiration

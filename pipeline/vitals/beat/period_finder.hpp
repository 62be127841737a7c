#pragma once

#include "pipeline/vitals/beat/heart_trace.hpp"
#include "pipeline/vitals/beat/period_voter.hpp"

namespace bedwatch::vitals::beat {

struct Period {
    Seconds length = 1;
    float confidence = 0;  ///< 0 for noise, 1 for a plain heart
};

/// Finds the time from beat to beat without knowing what a beat looks like. Three views of the signal vote,
/// each counting by how clearly it repeats: the wave suits a piezo, the envelope a chamber, the swell a force mat.
class PeriodFinder {
public:
    explicit PeriodFinder(const BeatPlan& plan);

    void step(const HeartTrace& trace);
    void restart();

    const Period& period() const { return period_; }

private:
    void fuse(float swell_trust);
    void choose();

    PeriodBins bins_;
    PeriodVoter wave_;
    PeriodVoter envelope_;
    PeriodVoter swell_;
    std::vector<float> fused_;
    int steps_since_count_ = 0;
    Period period_;
    float dbg_[6];
};

}  // namespace bedwatch::vitals::beat

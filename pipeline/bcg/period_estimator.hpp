#pragma once

#include "pipeline/bcg/heart_trace.hpp"
#include "pipeline/bcg/period_voter.hpp"

namespace bedwatch::bcg {

struct Period {
    Seconds length = 1;
    float confidence = 0;  ///< 0 for noise, 1 for a plain heart
};

/// Finds the time from beat to beat without knowing what a beat looks like. Three views of the signal vote,
/// each counting by how clearly it repeats: the wave suits a piezo, the envelope a chamber, the swell a force mat.
class PeriodEstimator {
public:
    explicit PeriodEstimator(const BeatPlan& plan);

    void step(const HeartTrace& trace);
    /// Drops the votes, but still expects a heart as plain as the last.
    void forget();
    void restart();

    const Period& period() const { return period_; }

private:
    void fuse(const HeartTrace& trace);
    void choose();
    float score_of(std::size_t bin) const;
    std::size_t fundamental_of(std::size_t bin) const;

    static constexpr std::size_t most_periods_in_lag = 8;

    PeriodBins bins_;
    std::array<std::size_t, most_periods_in_lag + 1> shift_for_multiple_{};
    PeriodVoter wave_;
    PeriodVoter envelope_;
    PeriodVoter swell_;
    std::vector<float> fused_;
    int steps_since_count_ = 0;
    Period period_;
    float best_of_late_ = 0;
};

}  // namespace bedwatch::bcg

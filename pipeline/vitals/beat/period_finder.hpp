#pragma once

#include "pipeline/vitals/beat/beat_plan.hpp"
#include "pipeline/vitals/beat/self_similarity.hpp"

namespace bedwatch::vitals::beat {

struct Period {
    Seconds length = 1;
    float confidence = 0;  ///< 0 for noise, 1 for a clean heart
};

/// Finds the time from beat to beat without knowing what a beat looks like. The wave and its envelope each
/// vote for the lags at which they repeat, and each counts by how clearly it does.
class PeriodFinder {
public:
    explicit PeriodFinder(const BeatPlan& plan);

    /// A `blank` step passes time and casts no vote.
    void step(std::span<const float> wave, std::span<const float> envelope, bool blank);
    void restart();

    const Period& period() const { return period_; }

private:
    struct Voter {
        SelfSimilarity similarity;
        std::vector<float> votes;  ///< by bin; bins are evenly spaced in the logarithm of the lag
        std::vector<float> contrast;
    };

    float sharpen(Voter& voter);
    void vote(Voter& voter, bool needs_support);
    void choose();
    std::size_t fundamental_of(std::size_t bin) const;
    float tone_share(Seconds period) const;

    double rate_hz_;
    Seconds shortest_;
    std::vector<float> bin_of_lag_;
    Voter wave_;
    Voter envelope_;
    std::vector<float> lasting_similarity_;
    std::vector<float> ballot_;
    std::vector<float> fused_;
    std::vector<float> standing_;
    Period period_;
    float tone_ = 0;
};

}  // namespace bedwatch::vitals::beat

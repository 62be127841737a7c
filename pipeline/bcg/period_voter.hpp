#pragma once

#include "pipeline/bcg/autocorrelation.hpp"
#include "pipeline/bcg/beat_plan.hpp"

namespace bedwatch::bcg {

/// Intervals from beat to beat in bins of equal ratio, since a heart wanders by a share of its interval.
class PeriodBins {
public:
    explicit PeriodBins(const BeatPlan& plan);

    std::size_t size() const { return size_; }
    float bin_of(Seconds period) const;
    Seconds period_of(float bin) const;
    /// How many bins away a period `ratio` times as long lies.
    static int shift_for(float ratio);

private:
    Seconds shortest_;
    std::size_t size_;
};

/// One estimator of the period: it votes for the lags at which one view of the signal repeats.
class PeriodVoter {
public:
    PeriodVoter(const BeatPlan& plan, Seconds longest_lag);

    void listen(std::span<const float> block) { similarity_.push(block); }

    /// `pace` is this vote's share of the tally. A lag at which `support`, if any, does not repeat counts less.
    void vote(float pace, const PeriodVoter* support = nullptr);

    /// For as long as the view is a tone, whose votes would outlast it and vouch for the noise that follows.
    void mute(bool muted) { muted_ = muted; }

    /// Brings `contrast` up to date, and returns its highest value.
    float count();
    /// By bin: how far its votes stand above those of the bins around it.
    std::span<const float> contrast() const { return contrast_; }
    /// 0 when what repeats is a pure tone, 1 when it has the harmonics of a beat.
    float richness();

    void restart();

private:
    double rate_hz_;
    PeriodBins bins_;
    std::size_t shortest_lag_;
    std::vector<float> bin_of_lag_;
    Autocorrelation similarity_;
    std::vector<float> lasting_similarity_;
    std::vector<float> scratch_;
    std::vector<float> ballot_;
    std::vector<float> votes_;
    std::vector<float> contrast_;
    bool muted_ = false;
};

}  // namespace bedwatch::bcg

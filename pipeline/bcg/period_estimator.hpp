#pragma once

#include "pipeline/bcg/heart_trace.hpp"
#include "pipeline/dsp/power_spectrum.hpp"
#include "pipeline/dsp/rate_tracker.hpp"
#include "pipeline/input/every_second.hpp"

namespace bedwatch::bcg {

struct Period {
    Seconds length = 1;  ///< the likeliest, even while it is not sure
    bool sure = false;   ///< there is a rhythm, and it has this period and no other
};

/// Finds the time from beat to beat without knowing what a beat looks like: a heart is a comb of harmonics in the
/// spectra of the wave and of its envelope. The evidence for each comb adds up over time, so a clean heart is
/// found in seconds and a faint one in the end.
class PeriodEstimator {
public:
    explicit PeriodEstimator(const BeatPlan& plan);

    /// `fit` is the share of the signal that recent beats explain, which is evidence of a rhythm too.
    void step(const HeartTrace& trace, float fit);
    /// Drops the evidence, and looks first for a heart at its last rate.
    void expect_return();
    /// Drops the last seconds of the signal too.
    void forget();

    const Period& period() const { return period_; }

private:
    Seconds period_of(float bin) const;
    void add_harmonics(std::span<float> power, float weight);
    void weigh(float fit);

    Seconds shortest_;
    dsp::PowerSpectrum wave_;
    dsp::PowerSpectrum envelope_;
    std::vector<float> likelihood_;  ///< of each period
    std::vector<float> excess_;      ///< of each frequency, over the mean
    std::vector<float> combs_;       ///< for each period, a row of weights for `excess_`
    dsp::RateTracker tracker_;
    std::optional<std::size_t> last_sure_;
    EverySecond second_;
    Period period_;
};

}  // namespace bedwatch::bcg

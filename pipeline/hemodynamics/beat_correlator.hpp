#pragma once

#include "pipeline/hemodynamics/feature_trace.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::hemodynamics {

/// The cross-correlation of a train of beats with a trace, over about the last eight beats. Its
/// peak gives the delay from a beat to the trace's feature, and the feature's size.
class BeatCorrelator {
public:
    /// Starting before zero shows a feature that comes before the beat for what it is. The end leaves room for
    /// an oximeter that delays its wave by half a second, as hospital monitors do.
    static constexpr Range all_lags{-0.05, 1.15};

    struct Peak {
        Seconds delay = 0;
        float height = 0;
    };

    /// Takes one beat, over `lags` only. True when that beat alone showed the feature where it was expected.
    bool add(const FeatureTrace& trace, Seconds beat, Range lags);

    /// Empty when it is lost in noise, at the edge of the lags, or not after the beat.
    const std::optional<Peak>& peak() const { return peak_; }

    /// 1 when the feature is a peak of the trace, and -1 when it is a trough.
    float polarity() const { return polarity_; }

private:
    static constexpr std::size_t lag_count = 121;

    struct Lag {
        float weight = 0;
        float sum = 0;
        float sum_of_squares = 0;

        bool known() const;
        float mean() const { return sum / weight; }
        float variance() const { return std::max(0.F, sum_of_squares / weight - mean() * mean()); }
    };

    std::optional<std::size_t> highest(float polarity) const;
    std::optional<Peak> find_peak();

    std::array<Lag, lag_count> lags_{};
    float polarity_ = 0;
    std::optional<Peak> peak_;
};

}  // namespace bedwatch::hemodynamics

#pragma once

#include <span>
#include <vector>

namespace bedwatch::dsp {

/// Follows one rate through a series of noisy measurements. It keeps a probability for each candidate rate and for
/// there being none (the forward pass of a hidden Markov model), so a rival that comes and goes does not capture it.
class RateTracker {
public:
    struct Estimate {
        float bin = 0;        ///< the likeliest candidate, between whole ones
        float certainty = 0;  ///< the probability that the rate lies within the width of this
    };

    /// `drift` is how far the rate usually moves between two updates, and `width` how far to each side it still
    /// counts as the same, both in bins.
    RateTracker(std::size_t bins, double drift, double width);

    /// Takes how well each candidate explains the newest measurement, and how well no rhythm at all does.
    Estimate update(std::span<const float> likelihood, float likelihood_of_none);

    /// Starts again, with this probability for a rate that is known by other means.
    void assume(std::size_t bin, float probability);
    void clear();

private:
    std::size_t width_;
    std::vector<float> drift_;  ///< the chance of a move by each number of bins
    std::vector<float> belief_;
    std::vector<float> drifted_;
    float none_ = 1;
};

}  // namespace bedwatch::dsp

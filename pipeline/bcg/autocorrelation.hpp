#pragma once

#include "pipeline/dsp/sliding_window.hpp"

namespace bedwatch::bcg {

/// How like its own past a signal is just now: its correlation with itself at every lag, over a fading window.
class Autocorrelation {
public:
    Autocorrelation(std::size_t block_size, std::size_t longest_lag, double memory_samples);

    void push(std::span<const float> block);
    void restart();

    /// From -1 to 1, indexed by the lag in samples.
    std::span<const float> by_lag() const { return similarity_; }

private:
    float fade_;
    dsp::SlidingWindow signal_;
    dsp::SlidingWindow inverse_size_;
    std::vector<float> scratch_;
    std::vector<float> products_;  ///< the longest lag first
    std::vector<float> similarity_;
    float energy_ = 0;
};

}  // namespace bedwatch::bcg

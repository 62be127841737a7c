#pragma once

#include "pipeline/dsp/sliding_window.hpp"

namespace bedwatch::dsp {

/// How like its own past a signal is just now: its correlation with itself at every lag, over a fading window.
class Autocorrelation {
public:
    /// A peak of the correlation.
    struct Repeat {
        float lag = 0;       ///< in samples, between whole ones
        float strength = 0;  ///< 1 for an exact repeat, 0 for none
    };

    Autocorrelation(std::size_t longest_lag, double memory_samples);

    void push(std::span<const float> block);
    void restart();

    /// From -1 to 1, indexed by the lag in samples.
    std::span<const float> by_lag() const { return similarity_; }

    /// The highest peak at a lag from `shortest` up to, but not including, `longest`.
    Repeat strongest(std::size_t shortest, std::size_t longest) const;

private:
    float fade_;
    SlidingWindow signal_;
    SlidingWindow inverse_size_;
    std::vector<float> products_;  ///< the longest lag first
    std::vector<float> similarity_;
    float energy_ = 0;
};

}  // namespace bedwatch::dsp

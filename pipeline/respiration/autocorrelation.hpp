#pragma once

#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/respiration/breath_band.hpp"

namespace bedwatch::respiration {

/// Finds the period after which the trace repeats, whatever the shape of a breath, by a running autocorrelation.
class Autocorrelation {
public:
    struct Period {
        Seconds length = 0;
        float strength = 0;  ///< 1 for an exact repeat, 0 for none
    };

    explicit Autocorrelation(const BreathBand& band);

    /// Takes the trace without its baseline; 0 where it cannot be seen.
    void push(float centred);

    Period best() const;

    /// The strongest repeat within a fifth of `length`.
    float strength_near(Seconds length) const;

    void restart();

private:
    float strength_at(std::size_t lag) const;

    std::size_t shortest_;
    std::size_t longest_;
    dsp::SlidingWindow samples_;
    dsp::SlidingWindow energies_;
    std::vector<float> products_;  ///< the longest lag first
    float power_ = 0;
};

}  // namespace bedwatch::respiration

#pragma once

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/dsp/sliding_window.hpp"

namespace bedwatch::respiration {

/// Tells sustained rhythmic shaking, as in a clonic seizure, from ordinary movement, which has no rhythm.
class ShakeDetector {
public:
    ShakeDetector();

    /// Takes one step without bias.
    void step(std::span<const float> samples, bool violent);

    /// It has been rhythmic for a second or more.
    bool begun() const { return rhythmic_s_ > 0; }
    bool shaking() const;
    void restart();

private:
    bool rhythmic() const;

    dsp::Biquad high_pass_;
    dsp::SlidingWindow window_;
    std::size_t steps_ = 0;
    std::size_t violent_steps_ = 0;
    int rhythmic_s_ = 0;
};

}  // namespace bedwatch::respiration

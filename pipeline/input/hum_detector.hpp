#pragma once

#include <vector>

#include "pipeline/types/ring_buffer.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::input {

/// Recognises an input left floating: mains hum, louder than before, with nothing under it.
/// Hum that was there all along is no fault, so that it cannot turn an arrest into one.
class HumDetector {
public:
    HumDetector(double rate_hz, Seconds step_s);

    /// Takes about one step of samples.
    void inspect(std::span<const float> samples);

    /// The last step was nearly all hum, and louder than usual.
    bool suspect() const;
    bool floating() const { return floating_; }

private:
    struct Step {
        float mean = 0;
        float hum_power = 0;
        float rest = 0;  ///< the power beside the hum, as a share of it
        bool mostly_hum = false;
    };

    bool only_hum() const;

    std::size_t length_;
    std::vector<float> tones_;  ///< cosine and sine of 50 Hz, then of 60 Hz
    std::vector<float> centred_;
    static constexpr std::size_t window_steps = 18;  ///< 3.6 s, so that the fault is raised within 5 s
    RingBuffer<Step, window_steps> steps_;
    float usual_power_ = 0;
    bool floating_ = false;
};

}  // namespace bedwatch::input

#pragma once

#include <array>
#include <cstddef>

#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::dsp {

/// Less than this is no movement: heartbeat and breathing shake the head by up to 0.01 g.
inline constexpr float still_g = 0.03F;

/// An adaptive filter that takes out of a signal whatever the accelerometer can predict of it.
/// It is a least-squares fit over the last few seconds, so it needs no step size and settles
/// within a second of a new movement.
class MotionCanceller {
public:
    /// In g, one value for each axis. An axis that is not fitted stays at zero.
    using Acceleration = std::array<float, 3>;

    /// `rate_hz` is that of the signal and of the accelerometer alike, from 25 to 500 Hz.
    explicit MotionCanceller(double rate_hz);

    /// The sample without its motion artefact, its bias and its drift under 0.3 Hz.
    float process(float sample, const Acceleration& acceleration);

    /// Whether the body has moved within about the last second.
    bool moving() const;

private:
    static constexpr std::size_t taps_per_axis = 4;
    static constexpr std::size_t tap_count = 3 * taps_per_axis;
    using Taps = std::array<double, tap_count>;

    Taps delayed_motion() const;
    void learn(const Taps& taps, double sample);
    void solve();

    double rate_hz_;
    std::size_t tap_spacing_;
    bool started_ = false;
    double sample_bias_ = 0;
    std::array<double, 3> gravity_{};
    RingBuffer<Acceleration, 64> motion_;
    double motion_power_ = 0;
    std::size_t until_lesson_ = 1;
    std::array<Taps, tap_count> covariance_{};
    Taps correlation_{};
    Taps weights_{};
};

}  // namespace bedwatch::dsp

#include "pipeline/dsp/motion_canceller.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace bedwatch::dsp {
namespace {

// Under the slowest heartbeat, and enough to take out gravity and a sensor's bias.
constexpr double motion_drift_hz = 0.3;
// Four taps this far apart fit a gain and a phase at both the stride and the step of a gait.
constexpr double motion_tap_spacing_s = 0.04;
// Several beats long, so that the fit cannot follow the heartbeat itself.
constexpr double motion_memory_s = 5;
// A heartbeat shakes the head by up to 0.01 g, and must not be used to cancel itself.
constexpr double motion_power_memory_s = 0.5;
// Keeps decaying sums out of the denormal range, where arithmetic is slow.
constexpr double negligible_motion_power = 1e-20;

}  // namespace

MotionCanceller::MotionCanceller(double rate_hz)
    : rate_hz_(rate_hz), tap_spacing_(static_cast<std::size_t>(std::lround(motion_tap_spacing_s * rate_hz))) {}

float MotionCanceller::process(float sample, const Acceleration& acceleration) {
    if (!started_) {
        sample_bias_ = sample;
        std::copy(acceleration.begin(), acceleration.end(), gravity_.begin());
        started_ = true;
    }
    const double drift = 2 * std::numbers::pi * motion_drift_hz / rate_hz_;
    const double signal = sample - sample_bias_;
    sample_bias_ += drift * signal;

    Acceleration motion{};
    double power = negligible_motion_power;
    for (std::size_t axis = 0; axis < motion.size(); ++axis) {
        const double change = acceleration[axis] - gravity_[axis];
        gravity_[axis] += drift * change;
        motion[axis] = static_cast<float>(change);
        power += change * change;
    }
    motion_.push(motion);
    motion_power_ += (power - motion_power_) / (motion_power_memory_s * rate_hz_);
    if (!moving()) {
        return static_cast<float>(signal);
    }

    const Taps taps = delayed_motion();
    if (--until_lesson_ == 0) {
        until_lesson_ = tap_spacing_;
        learn(taps, signal);
        solve();
    }
    return static_cast<float>(signal - std::inner_product(taps.begin(), taps.end(), weights_.begin(), 0.0));
}

bool MotionCanceller::moving() const { return motion_power_ > still_g * still_g; }

MotionCanceller::Taps MotionCanceller::delayed_motion() const {
    Taps taps{};
    for (std::size_t tap = 0; tap < tap_count; ++tap) {
        taps[tap] = motion_.back(tap % taps_per_axis * tap_spacing_)[tap / taps_per_axis];
    }
    return taps;
}

void MotionCanceller::learn(const Taps& taps, double sample) {
    const double share = motion_tap_spacing_s / motion_memory_s;
    for (std::size_t row = 0; row < tap_count; ++row) {
        correlation_[row] += share * (taps[row] * sample - correlation_[row]);
        for (std::size_t column = 0; column <= row; ++column) {
            covariance_[row][column] += share * (taps[row] * taps[column] - covariance_[row][column]);
        }
    }
}

// Ridge regression by Cholesky's method. The ridge keeps the matrix positive definite.
void MotionCanceller::solve() {
    std::array<Taps, tap_count> lower{};
    for (std::size_t row = 0; row < tap_count; ++row) {
        for (std::size_t column = 0; column <= row; ++column) {
            double rest = covariance_[row][column];
            for (std::size_t k = 0; k < column; ++k) {
                rest -= lower[row][k] * lower[column][k];
            }
            lower[row][column] = column == row ? std::sqrt(rest + still_g * still_g) : rest / lower[column][column];
        }
        weights_[row] = correlation_[row];
        for (std::size_t k = 0; k < row; ++k) {
            weights_[row] -= lower[row][k] * weights_[k];
        }
        weights_[row] /= lower[row][row];
    }
    for (std::size_t row = tap_count; row-- > 0;) {
        for (std::size_t k = row + 1; k < tap_count; ++k) {
            weights_[row] -= lower[k][row] * weights_[k];
        }
        weights_[row] /= lower[row][row];
    }
}

}  // namespace bedwatch::dsp

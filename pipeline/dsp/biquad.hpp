#pragma once

#include <cmath>
#include <numbers>

namespace bedwatch::dsp {

/// A second-order filter. Doubles, since breathing lies far below the sample rate.
class Biquad {
public:
    static constexpr double butterworth_q = 1 / std::numbers::sqrt2;

    static Biquad low_pass(double rate_hz, double cutoff_hz, double q = butterworth_q) {
        const double k = warp(rate_hz, cutoff_hz);
        return {k, q, k * k, 2 * k * k, k * k};
    }
    static Biquad high_pass(double rate_hz, double cutoff_hz, double q = butterworth_q) {
        return {warp(rate_hz, cutoff_hz), q, 1, -2, 1};
    }
    static Biquad band_pass(double rate_hz, double centre_hz, double q) {
        const double k = warp(rate_hz, centre_hz);
        return {k, q, k / q, 0, -k / q};
    }
    static Biquad notch(double rate_hz, double centre_hz, double q) {
        const double k = warp(rate_hz, centre_hz);
        return {k, q, 1 + k * k, 2 * (k * k - 1), 1 + k * k};
    }

    float operator()(float sample) {
        const double out = b0_ * sample + z1_;
        z1_ = b1_ * sample - a1_ * out + z2_;
        z2_ = b2_ * sample - a2_ * out;
        return static_cast<float>(out);
    }

    /// As if `level` had always been the input, so that a bias causes no transient.
    void settle(float level) {
        const double out = level * (b0_ + b1_ + b2_) / (1 + a1_ + a2_);
        z1_ = out - b0_ * level;
        z2_ = b2_ * level - a2_ * out;
    }

private:
    static double warp(double rate_hz, double hz) { return std::tan(std::numbers::pi * hz / rate_hz); }

    Biquad(double k, double q, double b0, double b1, double b2) {
        const double scale = 1 / (1 + k / q + k * k);
        b0_ = b0 * scale;
        b1_ = b1 * scale;
        b2_ = b2 * scale;
        a1_ = 2 * (k * k - 1) * scale;
        a2_ = (1 - k / q + k * k) * scale;
    }

    double b0_ = 0, b1_ = 0, b2_ = 0, a1_ = 0, a2_ = 0;
    double z1_ = 0, z2_ = 0;
};

}  // namespace bedwatch::dsp

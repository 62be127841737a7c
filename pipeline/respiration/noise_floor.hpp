#pragma once

#include "pipeline/dsp/fft.hpp"
#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/respiration/breath_band.hpp"

namespace bedwatch::respiration {

/// Measures the noise in the breathing trace while breathing goes on, from the valleys of the sensor's spectrum.
class NoiseFloor {
public:
    NoiseFloor(const BreathBand& band, double sensor_rate_hz);

    /// Takes one step of the sensor. A disturbed one keeps the last measure in force.
    void push(std::span<const float> samples, bool disturbed);

    /// Empty for the first seconds.
    std::optional<float> rms() const { return rms_; }

    void restart();

private:
    void measure();

    double band_hz_;
    double top_hz_;
    dsp::RealFft fft_;
    dsp::SlidingWindow window_;
    std::vector<float> taper_;
    std::vector<float> work_;
    std::vector<std::complex<float>> spectrum_;

    std::optional<float> rms_;
    float last_measure_ = 0;
};

}  // namespace bedwatch::respiration

#pragma once

#include "pipeline/dsp/fft.hpp"
#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/respiration/breath_band.hpp"
#include "pipeline/types/ring_buffer.hpp"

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

    /// How many times the noise has just risen, which `rms` takes seconds to show. A motor that starts looks the same.
    float sudden_rise() const;

private:
    void follow_roughness(std::span<const float> samples);
    void measure();

    double band_hz_;
    double top_hz_;
    dsp::RealFft fft_;
    dsp::SlidingWindow tape_;
    std::vector<float> taper_;
    std::vector<float> work_;
    std::vector<std::complex<float>> spectrum_;

    RingBuffer<float, 24> roughness_;  ///< of each step
    float usual_roughness_ = 0;
    std::optional<float> rms_;
    float last_measure_ = 0;
};

}  // namespace bedwatch::respiration

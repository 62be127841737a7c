#pragma once

#include <vector>

#include "pipeline/dsp/fft.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::airflow {

/// Reduces sound to its loudness in a few bands, ten times a second.
class Loudness {
public:
    static constexpr double sound_rate_hz = 2000;
    static constexpr double rate_hz = 10;
    static constexpr std::size_t band_count = 9;

    /// Natural logarithms of power, so that gain is only an offset.
    using Bands = std::array<float, band_count>;

    /// Sounds shorter than about two thirds of `click_s` are left out.
    explicit Loudness(double click_s);

    /// Takes a tenth of a second.
    void push(std::span<const float> samples);
    void restart();

    const Bands& bands() const { return bands_; }

private:
    static constexpr std::size_t frame_size = 64;

    void take_spectrum();

    std::size_t click_frames_;
    dsp::RealFft fft_;
    std::vector<float> taper_;
    std::array<float, frame_size> window_{};
    std::array<std::complex<float>, frame_size / 2 + 1> spectrum_{};
    std::array<RingBuffer<float, 16>, band_count> frames_;
    Bands bands_{};
    bool primed_ = false;
};

}  // namespace bedwatch::airflow

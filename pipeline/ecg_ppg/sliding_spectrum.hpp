#pragma once

#include <vector>

#include "pipeline/dsp/fft.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::ecg_ppg {

/// Power in bins from zero up, evenly spaced in rate.
using Spectrum = std::array<float, 257>;

/// The newest few seconds of a slow signal, and their spectrum.
class SlidingSpectrum {
public:
    static constexpr std::size_t fft_size = 2 * (std::tuple_size_v<Spectrum> - 1);

    static constexpr double bin_per_minute(double rate_hz) { return 60 * rate_hz / fft_size; }

    /// `length` is in samples, up to `fft_size`.
    explicit SlidingSpectrum(std::size_t length);

    void push(float sample);
    void clear();

    /// A sine of amplitude 1 gives a line of power 1. Jolts far above the usual swing are clipped first.
    Spectrum power();

private:
    std::vector<float> samples_;
    std::size_t oldest_ = 0;
    std::vector<float> taper_;
    dsp::RealFft fft_{fft_size};
};

}  // namespace bedwatch::ecg_ppg

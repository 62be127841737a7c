#pragma once

#include <vector>

#include "pipeline/dsp/fft.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::dsp {

struct SpectralRate {
    float per_minute = 0;
    float confidence = 0;  ///< the share of all the energy that stands in this rate's harmonics
};

/// The rate at which some traces repeat, from their joint spectrum over one window.
class HarmonicSpectrum {
public:
    HarmonicSpectrum(Range per_minute, double rate_hz, std::size_t max_length);

    /// Starts a window of `length` samples; each of its traces is then added.
    void begin(std::size_t length);
    void add(std::span<const float> trace);

    /// Empty when the window is silent, or too short for any rate in range.
    std::optional<SpectralRate> rate();

private:
    /// The energy near some harmonics, and what the spectrum between them would put there.
    struct Teeth {
        double energy = 0;
        double by_chance = 0;
        double excess() const { return energy - by_chance; }
    };

    double energy_below(double hz) const;
    Teeth teeth(double hz, std::initializer_list<int> harmonics) const;
    double refined(double hz) const;

    Range hz_;
    double rate_hz_;
    dsp::RealFft fft_;
    double bins_per_hz_;
    std::vector<float> taper_;
    std::vector<float> work_;
    std::vector<std::complex<float>> spectrum_;
    std::vector<double> power_;
    std::vector<double> cumulative_;
    std::size_t length_ = 0;
};

}  // namespace bedwatch::dsp

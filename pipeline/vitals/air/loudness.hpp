#pragma once

#include <vector>

#include "pipeline/dsp/fft.hpp"
#include "pipeline/history.hpp"

namespace bedwatch::vitals::air {

/// Reduces sound to its loudness in a few bands, ten times a second, and says when it is a voice or a tone.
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

    /// Speech, crying and sirens have their energy in lines; a breath is noise.
    bool tonal() const { return tonal_; }

private:
    static constexpr std::size_t window_size = 256;

    void take_spectrum(dsp::RealFft& fft, std::span<const float> samples, std::span<const float> taper);
    void judge_tonality();

    std::size_t click_frames_;
    dsp::RealFft frame_fft_;
    dsp::RealFft window_fft_;
    std::vector<float> frame_taper_;
    std::vector<float> window_taper_;
    std::array<float, window_size> window_{};
    std::array<float, window_size> work_{};
    std::array<std::complex<float>, window_size / 2 + 1> spectrum_{};
    std::array<float, window_size / 2 + 1> background_{};
    std::array<History<float, 16>, band_count> frames_;
    Bands bands_{};
    unsigned recent_tones_ = 0;
    bool tonal_ = false;
    bool primed_ = false;
};

}  // namespace bedwatch::vitals::air

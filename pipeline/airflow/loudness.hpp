#pragma once

#include "pipeline/dsp/fft.hpp"
#include "pipeline/dsp/two_window_rate.hpp"
#include "pipeline/respiration/sensed_step.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::airflow {

/// Reduces sound to its loudness, as the logarithm of its power, so that gain is only an offset.
class Loudness {
public:
    static constexpr double sound_rate_hz = 2000;

    static constexpr std::size_t band_count = 7;

    explicit Loudness(Range per_minute);

    /// Takes one step. The trace leaves out clicks, and the vibration has them. The cues are how far the strongest
    /// tone stands out, as in a voice or a siren, that times its pitch, and the confidence in the agreed rate
    /// and in that of the long window.
    respiration::SensedStep process(std::span<const float> samples, bool blank);
    void restart();

    /// A breath sounds twice, and one breath does not show which sound is which. So the rate is not counted, but taken
    /// from the spectrum of the loudness.
    const std::optional<dsp::SpectralRate>& rate() const { return rate_.rate(); }

private:
    static constexpr std::size_t frame_size = 64;
    using Powers = std::array<float, frame_size / 2>;

    float take_frame(Powers& sums);

    void note_bands();

    dsp::RealFft fft_;
    dsp::TwoWindowRate rate_;
    std::optional<std::array<float, band_count>> bands_;  ///< the last that were heard, without clicks
    std::array<float, frame_size> taper_{};
    std::array<float, frame_size> window_{};
    /// Clicks and rubbing only ever add power, so a low quantile of a fifth of a second sees through them.
    RingBuffer<float, 9> levels_;
    std::array<RingBuffer<float, 13>, band_count> band_powers_;
};

}  // namespace bedwatch::airflow

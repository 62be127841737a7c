#pragma once

#include <array>
#include <optional>
#include <span>

#include "pipeline/airflow/loudness.hpp"
#include "pipeline/dsp/biquad.hpp"

namespace bedwatch::airflow {

/// Hears a voice or a tone. Speech, crying and sirens repeat at their pitch; a breath is noise, and does not.
class Voicing {
public:
    /// Takes a tenth of a second, at the rate of `Loudness`.
    void push(std::span<const float> samples);

    /// True through the consonants and short breaks of talk, too.
    bool voiced() const;

private:
    static constexpr std::size_t frame_size = 100;

    /// 6 to 14 ms: the period of the lowest voice, and a multiple of any higher one's.
    static constexpr std::size_t shortest_lag = 12;
    static constexpr std::size_t longest_lag = 28;

    float repetition();

    /// Takes out mains hum and heart sounds.
    dsp::Biquad high_pass_ = dsp::Biquad::high_pass(Loudness::sound_rate_hz, 150);
    std::array<float, frame_size + longest_lag> window_{};
    std::optional<float> background_;
    int pitched_frames_ = 0;
    float pitched_share_ = 0;
};

}  // namespace bedwatch::airflow

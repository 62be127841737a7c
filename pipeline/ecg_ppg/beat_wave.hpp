#pragma once

#include <algorithm>
#include <array>

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/dsp/motion_canceller.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::ecg_ppg {

enum class Modality : std::uint8_t { ecg, ppg };

/// ECG is fast enough to notch out both mains frequencies; PPG slow enough to lose them in resampling.
constexpr double working_rate_hz(Modality modality) { return modality == Modality::ecg ? 200 : 50; }

struct WaveSample {
    float clean = 0;     ///< without bias, hum and motion; a PPG rises with the blood
    float shape = 0;     ///< what beats are compared by: the QRS band, or the slope of the pulse
    float strength = 0;  ///< one hump for each beat
};

/// Filters an ECG or a PPG, sample by sample.
class BeatWave {
public:
    explicit BeatWave(Modality modality);

    WaveSample process(float sample, const dsp::MotionCanceller::Acceleration& acceleration);

    /// While set, the samples say nothing of which way a pulse points.
    void hold_polarity(bool held) { polarity_held_ = held; }

    bool moving() const { return canceller_.moving(); }

private:
    WaveSample filter_ecg(float sample);
    WaveSample filter_ppg(float sample);
    void learn_polarity(float slope);

    Modality modality_;
    dsp::MotionCanceller canceller_;
    std::array<dsp::Biquad, 2> mains_;
    dsp::Biquad smooth_;
    dsp::Biquad above_t_wave_;
    dsp::Biquad qrs_band_;
    RingBuffer<float, 16> recent_;
    float last_clean_ = 0;
    float slope_power_ = 0;
    float slope_skew_ = 0;
    float polarity_ = 1;
    bool polarity_held_ = false;
};

}  // namespace bedwatch::ecg_ppg

#include "pipeline/ecg_ppg/beat_wave.hpp"

namespace bedwatch::ecg_ppg {
namespace {

// Wide enough for mains that is 1% off its frequency.
constexpr double mains_notch_q = 2;
// Above these there is muscle and sensor noise, and little of a QRS complex or a pulse.
constexpr double ecg_top_hz = 30;
constexpr double ppg_top_hz = 8;
// P and T waves and electrode drift lie mostly under this.
constexpr double t_wave_top_hz = 5;
// Where a QRS complex, narrow or wide, stands highest over both T waves and muscle noise.
constexpr double qrs_centre_hz = 14;
constexpr double qrs_q = 0.8;
// 60 ms of a QRS complex, and 100 ms of a pulse's rise.
constexpr std::size_t qrs_samples = 12;
constexpr std::size_t rise_samples = 5;
// A pulse rises faster than it falls, which tells blood volume from received light.
constexpr float slope_power_memory_s = 2;
constexpr float slope_skew_memory_s = 8;
// A fast pulse is nearly a sine, with a skew under this, and leaves the polarity as it is.
constexpr float telling_skew = 0.1F;

}  // namespace

BeatWave::BeatWave(Modality modality)
    : modality_(modality),
      canceller_(working_rate_hz(modality)),
      mains_{dsp::Biquad::notch(working_rate_hz(Modality::ecg), 50, mains_notch_q),
             dsp::Biquad::notch(working_rate_hz(Modality::ecg), 60, mains_notch_q)},
      smooth_(dsp::Biquad::low_pass(working_rate_hz(modality), modality == Modality::ecg ? ecg_top_hz : ppg_top_hz)),
      above_t_wave_(dsp::Biquad::high_pass(working_rate_hz(Modality::ecg), t_wave_top_hz)),
      qrs_band_(dsp::Biquad::band_pass(working_rate_hz(Modality::ecg), qrs_centre_hz, qrs_q)) {}

WaveSample BeatWave::process(float sample, const dsp::MotionCanceller::Acceleration& acceleration) {
    const float steady = canceller_.process(sample, acceleration);
    return modality_ == Modality::ecg ? filter_ecg(steady) : filter_ppg(steady);
}

WaveSample BeatWave::filter_ecg(float sample) {
    const float clean = smooth_(mains_[1](mains_[0](sample)));
    const float shape = above_t_wave_(clean);
    const float qrs = qrs_band_(shape);
    recent_.push(qrs * qrs);
    float energy = 0;
    for (std::size_t age = 0; age < qrs_samples; ++age) {
        energy += recent_.back(age);
    }
    return {clean, shape, std::sqrt(energy / static_cast<float>(qrs_samples))};
}

WaveSample BeatWave::filter_ppg(float sample) {
    const float clean = smooth_(sample);
    const float slope = clean - last_clean_;
    last_clean_ = clean;
    learn_polarity(slope);
    recent_.push(polarity_ * slope);
    float rise = 0;
    for (std::size_t age = 0; age < rise_samples; ++age) {
        rise += std::max(0.0F, recent_.back(age));
    }
    return {polarity_ * clean, polarity_ * slope, rise};
}

void BeatWave::learn_polarity(float slope) {
    if (polarity_held_ || moving()) {
        return;
    }
    const auto rate_hz = static_cast<float>(working_rate_hz(modality_));
    slope_power_ += (slope * slope - slope_power_) / (slope_power_memory_s * rate_hz);
    if (slope_power_ > 0) {
        // Clipped, so that one jolt cannot outvote many pulses.
        const float scaled = std::clamp(slope / std::sqrt(slope_power_), -2.5F, 2.5F);
        slope_skew_ += (scaled * scaled * scaled - slope_skew_) / (slope_skew_memory_s * rate_hz);
    }
    if (std::abs(slope_skew_) > telling_skew) {
        polarity_ = std::copysign(1.0F, slope_skew_);
    }
}

}  // namespace bedwatch::ecg_ppg

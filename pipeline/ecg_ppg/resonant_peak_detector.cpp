#include "pipeline/ecg_ppg/resonant_peak_detector.hpp"

#include <algorithm>
#include <numbers>

#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::ecg_ppg {
namespace {

// The resonator's time constant: it rings down to a seventh in one cycle.
constexpr float ring_cycles = 0.5F;

}  // namespace

bool ResonantPeakDetector::process(float sample, float per_minute, bool learn) {
    const float cycles = per_minute / 60 / rate_hz_;
    const float kept = std::exp(-cycles / ring_cycles);
    const std::complex<float> before = phasor_;
    phasor_ = before * std::polar(kept, 2 * std::numbers::pi_v<float> * cycles) + (1 - kept) * sample;

    const float size = phasor_.real();
    const bool at_crest = before.imag() < 0 && phasor_.imag() >= 0;
    if (!at_crest || size <= dsp::least_cycle_share * usual_size_) {
        return false;
    }
    if (learn) {
        const float lesson = std::min(size, dsp::largest_lesson * usual_size_);
        usual_size_ = usual_size_ > 0 ? usual_size_ + (lesson - usual_size_) / dsp::cycles_remembered : size;
    }
    return usual_size_ > 0;
}

}  // namespace bedwatch::ecg_ppg

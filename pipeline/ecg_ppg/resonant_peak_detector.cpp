#include "pipeline/ecg_ppg/resonant_peak_detector.hpp"

#include <algorithm>
#include <numbers>

namespace bedwatch::ecg_ppg {
namespace {

// The resonator's time constant: it rings down to a seventh in one cycle.
constexpr float ring_cycles = 0.5F;
// Of the mean of about a dozen crests: an ordinary shallow breath or weak pulse reaches it.
constexpr float least_crest_share = 0.4F;
constexpr float size_memory_crests = 12;
// A jolt may raise the remembered size by no more than a crest of this many times it would.
constexpr float largest_lesson = 1.5F;

}  // namespace

bool ResonantPeakDetector::process(float sample, float per_minute, bool learn) {
    const float cycles = per_minute / 60 / rate_hz_;
    const float kept = std::exp(-cycles / ring_cycles);
    const std::complex<float> before = phasor_;
    phasor_ = before * std::polar(kept, 2 * std::numbers::pi_v<float> * cycles) + (1 - kept) * sample;

    const float size = phasor_.real();
    const bool at_crest = before.imag() < 0 && phasor_.imag() >= 0;
    if (!at_crest || size <= least_crest_share * usual_size_) {
        return false;
    }
    if (learn) {
        const float lesson = std::min(size, largest_lesson * usual_size_);
        usual_size_ = usual_size_ > 0 ? usual_size_ + (lesson - usual_size_) / size_memory_crests : size;
    }
    return usual_size_ > 0;
}

}  // namespace bedwatch::ecg_ppg

#include "pipeline/respiration/shake_detector.hpp"

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/respiration/breath_band.hpp"

namespace bedwatch::respiration {
namespace {

/// Clonic jerks come at 1.5 to 8 a second; anything faster is a motor.
constexpr std::size_t shortest_jerk = 6;
constexpr double slowest_jerk_hz = 1.5;
constexpr auto longest_jerk = static_cast<std::size_t>(body_rate_hz / slowest_jerk_hz) + 1;
/// 3 s: over four jerks, and short enough for their pace to hold.
constexpr std::size_t shake_window = 150;
/// The correlation from one jerk to the next. Turning over stays under 0.5.
constexpr float least_rhythm = 0.6F;
/// Longer than a shiver or a bout of coughing.
constexpr int sustained_s = 8;
/// How long a break in the rhythm may last before the shaking has ended.
constexpr int shake_hold_s = 3;
constexpr std::size_t steps_per_look = 5;

}  // namespace

ShakeDetector::ShakeDetector()
    : high_pass_(dsp::Biquad::high_pass(body_rate_hz, slowest_jerk_hz)), window_(shake_window + longest_jerk) {}

void ShakeDetector::restart() {
    high_pass_.settle(0);
    window_.clear();
    steps_ = violent_steps_ = 0;
    rhythmic_s_ = 0;
}

void ShakeDetector::step(std::span<const float> samples, bool violent) {
    for (const float sample : samples) {
        window_.push(high_pass_(sample));
    }
    violent_steps_ += violent ? 1 : 0;
    if (++steps_ == steps_per_look) {
        const bool shaken = violent_steps_ > 0 && rhythmic();
        rhythmic_s_ = std::clamp(rhythmic_s_ + (shaken ? 1 : -1), 0, sustained_s + shake_hold_s);
        steps_ = violent_steps_ = 0;
    }
}

bool ShakeDetector::shaking() const { return rhythmic_s_ >= sustained_s; }

bool ShakeDetector::rhythmic() const {
    if (window_.size() < shake_window + longest_jerk) {
        return false;
    }
    const float* recent = window_.last(shake_window).data();
    const float energy = dsp::dot(recent, recent, shake_window);
    bool dipped = false;
    for (std::size_t lag = 1; lag <= longest_jerk; ++lag) {
        const float* earlier = window_.last(shake_window + lag).data();
        const float product = dsp::dot(recent, earlier, shake_window);
        dipped = dipped || product < 0;
        if (dipped && 2 * product > least_rhythm * (energy + dsp::dot(earlier, earlier, shake_window))) {
            return lag + 1 >= shortest_jerk;
        }
    }
    return false;
}

}  // namespace bedwatch::respiration

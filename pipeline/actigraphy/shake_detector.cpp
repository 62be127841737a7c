#include "pipeline/actigraphy/shake_detector.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::actigraphy {
namespace {

constexpr double above_breathing_hz = 1;
/// The filters' corners, which pass the 3 to 8 Hz of clonic jerks.
constexpr Range jerk_band_hz{2.5, 9};
/// Of the power above breathing. A real seizure gave 0.6 to 0.85; a turn on a real mat passes this for 6 s at most.
constexpr float least_jerk_share = 0.5F;
/// Times that at rest. A turn may bring the heart this much closer to the sensor, but seldom more.
constexpr float least_jerk_energy = 9;
constexpr float resting_memory_s = 60;
/// The change of energy from one second to the next, over the sum of the two. A machine's is less.
constexpr float least_unevenness = 0.07F;
/// Shaking has ended when it has lost this much of its energy, so it must have had that much more than rest.
constexpr float still_ratio = 3;
/// How long a lull may last before the shaking has ended.
constexpr int shake_hold_s = 3;

}  // namespace

ShakeDetector::ShakeDetector(double rate_hz, std::size_t axes)
    : at_rest_{dsp::Biquad::high_pass(rate_hz, above_breathing_hz), dsp::Biquad::high_pass(rate_hz, jerk_band_hz.low),
               dsp::Biquad::low_pass(rate_hz, jerk_band_hz.high)},
      axes_(axes, at_rest_) {}

void ShakeDetector::restart() {
    std::ranges::fill(axes_, at_rest_);
    energy_ = jerk_energy_ = energy_before_ = unevenness_ = resting_energy_ = shaken_energy_ = 0;
    shaken_s_ = 0;
    report_ = {};
}

void ShakeDetector::push(std::size_t axis, std::span<const float> samples) {
    Filters& filters = axes_[axis];
    for (const float sample : samples) {
        const float quick = filters.above_breathing(sample);
        const float jerk = filters.below_motors(filters.above_turning(quick));
        energy_ += quick * quick;
        jerk_energy_ += jerk * jerk;
    }
}

void ShakeDetector::end_step(bool moving, bool resting, Seconds last_sign) {
    if (second_.due()) {
        const float before = std::exchange(energy_before_, jerk_energy_);
        const float change = before > 0 ? std::abs(jerk_energy_ - before) / (jerk_energy_ + before) : 0;
        unevenness_ += (change - unevenness_) / shake_hold_s;
        const bool loud = resting_energy_ > 0 && jerk_energy_ > least_jerk_energy * resting_energy_;
        const bool strong =
            (moving && jerk_energy_ > still_ratio * resting_energy_) || (loud && unevenness_ > least_unevenness);
        const bool shaken = strong && jerk_energy_ > least_jerk_share * energy_;
        if (resting) {
            const float lesson = std::min(jerk_energy_, dsp::largest_lesson * resting_energy_);
            resting_energy_ += resting_energy_ > 0 ? (lesson - resting_energy_) / resting_memory_s : jerk_energy_;
        }
        shaken_s_ = std::clamp(shaken_s_ + (shaken ? 1 : -1), 0, sustained_s + shake_hold_s);
        if (shaken) {
            shaken_energy_ += (jerk_energy_ - shaken_energy_) / static_cast<float>(shaken_s_);
        }
        report_ = {shaken_s_ >= sustained_s, jerk_energy_, shaken_energy_ / still_ratio, last_sign};
        if (resting_energy_ > 0) {
            // Halfway back to rest, since a seizure may leave the sleeper lying closer to the sensor.
            const float halfway = std::sqrt(shaken_energy_) * std::sqrt(resting_energy_);
            report_.still_energy =
                std::min(report_.still_energy, std::max(halfway, least_jerk_energy * resting_energy_));
        }
        energy_ = jerk_energy_ = 0;
    }
}

}  // namespace bedwatch::actigraphy

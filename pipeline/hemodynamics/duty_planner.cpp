#include "pipeline/hemodynamics/duty_planner.hpp"

#include <algorithm>
#include <cmath>

#include "pipeline/hemodynamics/feature_trace.hpp"

namespace bedwatch::hemodynamics {
namespace {

/// The filters' reach, and room for the peak to move by 40 ms.
constexpr Seconds narrowest_half_s = FeatureTrace::reach_s + 0.04;

/// A window narrows slowly and widens quickly, as a missed peak costs more than a little power.
constexpr int beats_before_narrowing = 4;
constexpr double narrowing = 0.75;
constexpr double widening = 1.5;

/// The window follows the peak in steps of this size, so that the plan is not new at every beat.
constexpr Seconds centre_step_s = 0.01;

/// Of a beat. A wider window saves too little to be worth losing the sensor's own beats and breaths.
constexpr double widest_share = 0.7;

/// Under 45 beats a minute, a second view of the heart matters more than the battery.
constexpr Seconds slowest_interval_s = 60. / 45;

/// Long enough for the motion filter to have learned what it can.
constexpr int useless_after_beats = 12;

}  // namespace

void DutyPlanner::take_beat(std::optional<Seconds> delay, bool moving) {
    if (!delay) {
        found_in_a_row_ = 0;
        missed_in_motion_ = moving ? std::min(missed_in_motion_ + 1, useless_after_beats) : 0;
        half_width_ = std::min(half_width_ * widening, widest_half_s);
        return;
    }
    missed_in_motion_ = 0;
    if (std::abs(*delay - centre_) > centre_step_s) {
        centre_ = *delay;
    }
    if (++found_in_a_row_ == beats_before_narrowing) {
        found_in_a_row_ = 0;
        half_width_ = std::max(half_width_ * narrowing, narrowest_half_s);
    }
}

Duty DutyPlanner::plan(std::optional<Seconds> interval, bool moving) {
    const bool trusted = interval && *interval < slowest_interval_s;
    if (!trusted || !moving) {
        missed_in_motion_ = 0;
    }
    if (missed_in_motion_ == useless_after_beats) {
        return {Duty::Mode::off};
    }
    // The motion filter needs every sample, and no window can open before its trigger.
    const bool too_early = centre_ < FeatureTrace::reach_s + 2 * centre_step_s;
    if (!trusted || moving || too_early || 2 * half_width_ > widest_share * *interval) {
        return {};
    }
    return {Duty::Mode::window, std::max(0., centre_ - half_width_), centre_ + half_width_};
}

}  // namespace bedwatch::hemodynamics

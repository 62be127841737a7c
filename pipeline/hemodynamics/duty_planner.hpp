#pragma once

#include "pipeline/hemodynamics/power_plan.hpp"

namespace bedwatch::hemodynamics {

/// Decides when one sensor needs power: for a window around its peak, which narrows while the
/// peak is found and widens when it is missed; and not at all while motion makes it useless.
class DutyPlanner {
public:
    /// For each beat of the trigger at which the sensor had power. `delay` is that of the peak, if it was found.
    void take_beat(std::optional<Seconds> delay, bool moving);

    /// `interval` is that of the trigger's beats, and empty while they cannot be relied on.
    Duty plan(std::optional<Seconds> interval, bool moving);

private:
    /// Wider than any window that would save power.
    static constexpr Seconds widest_half_s = 0.5;

    Seconds centre_ = 0;
    Seconds half_width_ = widest_half_s;
    int found_in_a_row_ = 0;
    int missed_in_motion_ = 0;
};

}  // namespace bedwatch::hemodynamics

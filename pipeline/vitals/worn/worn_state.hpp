#pragma once

#include "pipeline/vitals/worn/power_plan.hpp"
#include "pipeline/vitals/worn/pressure_calibration.hpp"

namespace bedwatch {

/// What the hub and the worn module's gauges share beside the status.
struct WornState {
    PressureCalibration calibration;
    PowerPlan plan;     ///< what the module should do
    PowerPlan obeying;  ///< the least that it may be powering, as a new plan takes time to reach it

    /// True for a channel that the hub has told the module to switch off, which is no fault.
    bool powered_off(ChannelId channel) const { return obeying.duty_of(channel).mode == Duty::Mode::off; }

    /// True for a channel that is powered for a part of each beat only. Gauges can use it; sources cannot.
    bool windowed(ChannelId channel) const { return obeying.duty_of(channel).mode == Duty::Mode::window; }
};

}  // namespace bedwatch

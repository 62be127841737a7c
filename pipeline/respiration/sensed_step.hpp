#pragma once

#include <algorithm>

#include "pipeline/types/status.hpp"

namespace bedwatch::respiration {

/// The rate at which a sensor is read: movement and shaking lie below 16 Hz.
inline constexpr double body_rate_hz = Waveform::rate_hz;

/// One step of any sensor of breathing.
struct SensedStep {
    Waveform::Trace trace{};
    Waveform::Trace vibration{};  ///< the same, unless the sensor has a view with more of its quick changes
    std::array<float, 4> cues{};  ///< what else the network is told of this kind of sensor
    float prior_odds = 0;         ///< log odds for breathing, from evidence that is not the network's
    float doubt = 0;              ///< log odds that breathing must overcome to be found, for as long as this is set
    bool still = false;           ///< the usual vibration is not learned, or its return would seem a movement
    bool blank = false;           ///< not sensed, or sensed under the hub's own agitation or siren
};

/// For a sensor with one view. Its cues say whether it is a belt or at the airway, which feel no machines.
inline SensedStep sensed_from(std::span<const float> samples, Role role, bool blank) {
    SensedStep step{.cues = {role == Role::effort ? 1.0F : 0.0F, role == Role::airway ? 1.0F : 0.0F}, .blank = blank};
    std::ranges::copy(samples, step.trace.begin());
    step.vibration = step.trace;
    return step;
}

}  // namespace bedwatch::respiration

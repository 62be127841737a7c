#pragma once

#include <cmath>

#include "pipeline/types/samples.hpp"

namespace bedwatch::sim {

/// The body and the room are worked out this often, and sensors interpolate.
inline constexpr double ticks_per_s = 50;
inline constexpr Seconds tick_s = 1 / ticks_per_s;

/// One tick of a first-order lag.
inline void approach(double& value, double target, Seconds time_constant) {
    // Snapping keeps a decay out of the denormal numbers, which are slow.
    value = std::abs(target - value) < 1e-9 ? target : value + (target - value) * (tick_s / time_constant);
}

/// The slow signals of the body at one tick. A usual breath is 1 from trough to top.
struct Moment {
    double chest = 0;
    double depth = 1;     ///< of the breath under way
    double pad = 0;       ///< the breath as a piezo gives it
    double belt = 0;      ///< and as a belt does
    double snore = 0;     ///< the size of its vibration
    double airflow = 0;   ///< positive outwards
    double humidity = 0;  ///< at the airway
    double ringing = 0;   ///< of the mattress between beats, against their size
    double jolt = 0;      ///< movement, seizure and running
    double restless = 0;  ///< the size of `jolt`
    double accel_x = 0;   ///< towards the crown, in g
    double accel_y = 0;   ///< towards the left
    double accel_z = 1;   ///< out of the face
    double sway = 0;      ///< what acceleration does to the contact of a worn sensor
    double agitator = 0;  ///< the size of the bed's ringing
    double sag = 0;       ///< of the mattress under the agitator
};

}  // namespace bedwatch::sim

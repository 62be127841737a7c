#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch::sim {

/// What a perfect monitor would show at one moment.
struct Truth {
    Seconds last_breath = never;        ///< the top of the last in-breath
    Seconds last_beat = never;          ///< the last R peak
    std::optional<double> heart_rate;   ///< mean of the last 10 s; empty while stopped
    std::optional<double> breath_rate;  ///< mean of the last 30 s; empty while stopped
    int chest_direction = 0;            ///< 1 while it fills, -1 while it empties, 0 at rest
    double breath_depth = 0;            ///< of the newest breath, against a usual one
    double airflow = 0;                 ///< outwards, where a usual breath reaches 1
    bool moving = false;
    double spo2 = 0;  ///< by SpO2 = 110 - 25 R
    double systolic_mmhg = 0;
    Seconds rj_interval = 0;    ///< R peak to J peak
    Seconds pulse_arrival = 0;  ///< R peak to the steepest rise of the pulse
    double stroke_volume = 1;   ///< relative to rest
    double temperature_c = 0;
};

}  // namespace bedwatch::sim

#pragma once

#include "pipeline/types/status.hpp"

namespace bedwatch::fusion {

/// What a group of sources together say of one rhythm.
struct Rhythm {
    bool fitted = false;           ///< some source is configured
    bool available = false;        ///< and its sensor has no fault
    bool in_sight = false;         ///< and it would show the rhythm now
    Seconds last_event = never;    ///< the newest sign of the rhythm, at any trusted source
    Seconds last_counted = never;  ///< the newest whole breath or beat, at the best one
    Seconds last_movement = never;
    std::optional<Reading> rate;
    std::optional<float> quality;
    bool weak = false;
    bool irregular = false;
    bool shaking = false;
};

/// All that the alarms know of the sleeper.
struct Vitals {
    Rhythm breathing;
    Rhythm airflow;  ///< the part of `breathing` that proves an open airway
    Rhythm heart;
    bool pulse_in_sight = false;  ///< an ECG or PPG is following the heart, so a stop is not just a turn in bed
    bool sensor_fault = false;
    Measures measures;
};

}  // namespace bedwatch::fusion

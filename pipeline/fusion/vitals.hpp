#pragma once

#include "pipeline/types/status.hpp"

namespace bedwatch::fusion {

/// What a group of sources together say of one rhythm.
struct Rhythm {
    SourceStatus status = SourceStatus::absent;
    SourceReason reason = SourceReason::starting;  ///< of the source that has that status
    Seconds last_event = never;                    ///< the newest sign of the rhythm, at any trusted source
    Seconds last_counted = never;                  ///< the newest whole breath or beat
    Seconds last_movement = never;
    std::optional<Reading> rate;
    std::optional<float> quality;
    bool weak = false;
    bool irregular = false;
    bool unlike_before = false;
};

/// All that the alarms know of the sleeper.
struct Vitals {
    Rhythm breathing;
    Rhythm airflow;  ///< the part of `breathing` that proves an open airway
    Rhythm heart;
    SourceStatus pulse = SourceStatus::absent;  ///< of the part of `heart` that a turn in bed cannot hide
    std::optional<bool> shaking = false;        ///< unknown until each sensor that shook is seen to be still
    bool sensor_fault = false;
    Measures measures;
};

}  // namespace bedwatch::fusion

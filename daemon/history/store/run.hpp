#pragma once

#include <string>
#include <vector>

#include "pipeline/types/command.hpp"
#include "pipeline/types/settings.hpp"
#include "pipeline/types/status.hpp"

namespace bedwatch::history {

/// One run of the hub.
struct Run {
    std::string bed;
    std::string boot;
    Profile profile = Profile::infant;
    bool simulated = false;
    bool has_broker = false;  ///< without one, no event counts as missed
    std::vector<Channel> channels;
    bool has_agitator = false;
    bool has_pressure_switch = false;
    Seconds start = 0;  ///< the pipeline's
};

/// The lines that steer the pipeline beside its samples.
struct Lines {
    bool agitating = false;  ///< a burst is under way
    bool switch_closed = false;
    bool button_pressed = false;
    bool operator==(const Lines&) const = default;
};

/// Names one stored event, for `Recorder::delivered`.
using Ticket = std::int64_t;

/// An event of an earlier run of the hub that the broker never confirmed.
struct MissedEvent {
    Ticket ticket = 0;
    std::string boot;
    AlarmEvent event;  ///< its two times are Unix times
    bool simulated = false;
};

}  // namespace bedwatch::history

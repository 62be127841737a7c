#pragma once

#include "pipeline/types/status.hpp"

namespace bedwatch {

/// What only the hub can know of its surroundings.
struct Surroundings {
    Power power;
    bool link_lost = false;
    bool messages_refused = false;
    bool name_clash = false;
    bool storage_fault = false;
    bool output_fault = false;
    bool unrecorded = false;  ///< in a replay: nothing was stored here, which is no fault of the sensors
};

}  // namespace bedwatch

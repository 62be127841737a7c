#pragma once

#include "pipeline/types/status.hpp"

namespace bedwatch {

/// What only the hub can know of its surroundings.
struct Surroundings {
    Power power;
    bool link_lost = false;
    bool storage_fault = false;
    bool output_fault = false;
};

}  // namespace bedwatch

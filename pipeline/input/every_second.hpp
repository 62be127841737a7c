#pragma once

#include "pipeline/input/analyser.hpp"

namespace bedwatch {

/// Paces work that is too costly, and changes too slowly, to be done at every step.
class EverySecond {
public:
    /// Counts one step. True at the last of each second.
    bool due() {
        steps_ = (steps_ + 1) * step_s < 1 ? steps_ + 1 : 0;
        return steps_ == 0;
    }

private:
    int steps_ = 0;
};

}  // namespace bedwatch

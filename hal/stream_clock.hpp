#pragma once

#include <algorithm>
#include <cmath>

#include "pipeline/types/samples.hpp"

namespace bedwatch::hal {

/// Dates the blocks of a device that has its own clock. Blocks follow on from each other, and are
/// eased towards the times they were seen, which follows the device's drift but not our own jitter.
class StreamClock {
public:
    /// The start of a block of `duration_s` whose last sample was taken at about `end`.
    Seconds date(Seconds duration_s, Seconds end) {
        const Seconds error = end - duration_s - next_;
        const Seconds start =
            std::abs(error) > max_error_s ? end - duration_s : next_ + error * std::min(1.0, duration_s / settling_s);
        next_ = start + duration_s;
        return start;
    }

    /// Samples were lost: the next block is dated afresh.
    void restart() { next_ = never; }

private:
    /// More than a late wake-up explains, so samples were lost.
    static constexpr Seconds max_error_s = 0.5;
    /// Leaves a clock that is 2% out, as a pulse oximeter's may be, within 0.1 s of true.
    static constexpr Seconds settling_s = 5;

    Seconds next_ = never;
};

}  // namespace bedwatch::hal

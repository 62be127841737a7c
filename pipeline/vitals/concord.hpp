#pragma once

#include "pipeline/vitals/fusion.hpp"

namespace bedwatch::vitals {

/// Remembers which sources have been keeping step with the leader. One that has not, such as a
/// rattling pad, is following something other than the sleeper and must not put off an alarm.
class Concord {
public:
    /// Once a step. Clears `gives_signs` on the witnesses that are out of step.
    void judge(Seconds now, const RhythmReport* leader, std::span<Witness> witnesses);

private:
    struct Record {
        const RhythmReport* report = nullptr;
        Seconds discord_s = 0;
    };

    Seconds& discord_of(const RhythmReport* report);

    FixedVector<Record, max_channels> records_;
};

}  // namespace bedwatch::vitals

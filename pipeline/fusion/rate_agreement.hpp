#pragma once

#include "pipeline/fusion/fusion.hpp"

namespace bedwatch::fusion {

/// Remembers which sources have been keeping step with the leader. One that has not, such as a
/// rattling pad, is following something other than the sleeper and must not put off an alarm.
class RateAgreement {
public:
    /// Once a step. Clears `gives_signs` on the witnesses that are out of step.
    void judge(Seconds now, const RhythmReport* leader, std::span<SourceInput> inputs);

private:
    struct Record {
        const RhythmReport* report = nullptr;
        Seconds disagreement_s = 0;
    };

    Seconds& disagreement_of(const RhythmReport* report);

    FixedVector<Record, max_channels> records_;
};

}  // namespace bedwatch::fusion

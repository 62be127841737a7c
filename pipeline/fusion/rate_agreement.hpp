#pragma once

#include "pipeline/fusion/fusion.hpp"

namespace bedwatch::fusion {

/// Remembers which sources have been keeping step with the leader. One that has not, such as a
/// rattling pad, is following something other than the sleeper and must not put off an alarm.
class RateAgreement {
public:
    /// Once a step. Rejects the sources that are out of step.
    void update(Seconds now, const RhythmReport* leader, std::span<const SourceInput> inputs);

    /// The source was out of step at its newest breath, so its silence since is not the sleeper's.
    bool last_heard_out_of_step(const RhythmReport* report) const;

private:
    struct Record {
        const RhythmReport* report = nullptr;
        Seconds disagreement_s = 0;
        Seconds last_event = never;
        bool out_of_step_then = false;
    };

    Record& record_of(const RhythmReport* report);

    FixedVector<Record, max_sources> records_;
};

}  // namespace bedwatch::fusion

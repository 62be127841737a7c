#pragma once

#include "pipeline/fusion/vitals.hpp"
#include "pipeline/input/analyser.hpp"
#include "pipeline/input/disturbance.hpp"

namespace bedwatch::fusion {

/// A source that is running, as fusion sees it.
struct SourceInput {
    const RhythmReport* report = nullptr;
    ChannelId channel;
    bool in_sight = false;    ///< its silence would be evidence
    bool gives_signs = true;  ///< its events put off an alarm, and do not merely back its rate
};

/// Makes one finding of several sources of the same rhythm.
class Fusion {
public:
    /// No rate is shown from a source whose last event is older than `stale_after_s`.
    explicit Fusion(Seconds stale_after_s) : stale_after_s_(stale_after_s) {}

    /// Leaves `fitted` and `available` to the caller.
    void update(Seconds now, std::span<const SourceInput> inputs, const input::Disturbance& agitator, Rhythm& rhythm);

    /// The best source's events, with the rate and movement of all, for other analysers to read.
    const RhythmReport& report() const { return report_; }

    /// The source whose trace is shown; null when there is none.
    const RhythmReport* leader() const { return leader_; }

private:
    void choose_leader(std::span<const SourceInput> inputs);
    Seconds newest_sign(std::span<const SourceInput> inputs, const input::Disturbance& agitator);
    std::optional<Reading> agreed_rate(Seconds now, std::span<const SourceInput> inputs) const;
    bool trusts(const SourceInput& input) const;

    Seconds stale_after_s_;
    float best_quality_ = 0;
    const RhythmReport* leader_ = nullptr;
    const RhythmReport* newest_from_ = nullptr;
    Seconds newest_ = never;
    Seconds inherited_ = never;  ///< the newest sign from sources since lost, restarted or outweighed
    RhythmReport report_;
};

}  // namespace bedwatch::fusion

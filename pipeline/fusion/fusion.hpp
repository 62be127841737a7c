#pragma once

#include "pipeline/fusion/vitals.hpp"
#include "pipeline/input/analyser.hpp"
#include "pipeline/input/disturbance.hpp"

namespace bedwatch::fusion {

/// A source as fusion sees it.
struct SourceInput {
    const RhythmReport* report = nullptr;  ///< null while the source is not running
    SourceState* state = nullptr;
};

/// Makes one rhythm of several sources of it.
class Fusion {
public:
    enum class Of : std::uint8_t { breaths, beats };

    explicit Fusion(Of of) : of_(of) {}

    /// Sets aside as `outweighed` each source that is noise beside the best.
    void update(Seconds now, std::span<const SourceInput> inputs, const input::Disturbance& agitator, Rhythm& rhythm);

    /// The best source's events, with the rate and movement of all, for other analysers to read.
    const RhythmReport& report() const { return report_; }

    /// The source whose trace is shown; null when there is none.
    const RhythmReport* leader() const { return leader_; }

private:
    void choose_leader(std::span<const SourceInput> inputs);
    Seconds newest_sign(std::span<const SourceInput> inputs, const input::Disturbance& agitator);
    std::optional<Reading> agreed_rate(Seconds now, std::span<const SourceInput> inputs);
    Seconds newest_counted(std::span<const SourceInput> inputs) const;
    bool trusts(const SourceInput& input) const;
    bool counts(const SourceInput& input) const;

    Of of_;
    float best_quality_ = 0;
    const RhythmReport* leader_ = nullptr;
    const RhythmReport* newest_from_ = nullptr;
    Seconds newest_ = never;
    Seconds inherited_ = never;                 ///< the newest sign from sources since lost, restarted or outweighed
    FixedVector<Reading, max_sources> offers_;  ///< kept, since making it anew at each step is slow
    RhythmReport report_;
};

}  // namespace bedwatch::fusion

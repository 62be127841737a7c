#pragma once

#include <algorithm>

#include "pipeline/fusion/vitals.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::alarms {

/// Tells breathing from gasps, by their times alone. A rate cannot: it needs breaths that follow on.
/// A pause here is a gap longer than one breath at the lower limit of the rate.
class BreathPattern {
public:
    void update(Seconds now, const fusion::Rhythm& rhythm, const AlarmSettings& settings);

    /// The newest breath belongs to a run that has outlasted a gasp.
    bool resumed() const { return !sparse_ && run_s(2) >= gasp_s_; }

    /// That run is also no single slow breath, and is like this sleeper's breathing.
    bool steady() const { return !sparse_ && !unlike_before_ && run_s(4) >= gasp_s_; }

    bool has_lasted(Seconds span_s) const { return run_s(1) >= span_s; }

    /// The newest breath came alone, after a pause.
    bool gasping() const { return pauses_ > 0 && !resumed(); }

    /// There has been pause after pause, with nothing but lone breaths or twitches between them.
    bool sparse() const { return sparse_; }

private:
    /// Moments that follow each other closely.
    struct Run {
        Seconds first = never;
        Seconds last = never;

        /// True when `time` is new, and so long after the last that it starts another run.
        bool add(Seconds time, Seconds longest_gap_s);
        Seconds length_s() const { return last == never ? 0 : last - first; }
    };

    /// One slow breath shows as many half cycles, so their run is worth less than one of whole breaths.
    Seconds run_s(int discount) const { return std::max(breaths_.length_s(), half_cycles_.length_s() / discount); }

    Run breaths_;
    Run half_cycles_;  ///< shows steady breathing sooner, from a source that reports them
    Run activity_;     ///< breaths and movement
    Seconds gasp_s_ = std::numeric_limits<Seconds>::infinity();
    bool unlike_before_ = false;
    int pauses_ = 0;
    bool sparse_ = false;
};

}  // namespace bedwatch::alarms

#pragma once

#include "pipeline/vitals/analyser.hpp"
#include "pipeline/vitals/breath/breath_finder.hpp"

namespace bedwatch::vitals::breath {

/// Turns strokes into what puts off an alarm: one event for each breath, and the newest moment of effort.
class BreathMarks {
public:
    explicit BreathMarks(const BreathBand& band) : band_(band) {}

    /// Call after each sample. `period` is that of the last rate measured, or 0.
    void update(const BreathFinder& finder, Seconds period, RhythmReport& report);

    void take_back(Seconds since, RhythmReport& report);

private:
    struct Effort {
        Seconds onset = 0;  ///< of its stroke
        Seconds time = 0;
    };

    bool counts(const BreathFinder& finder, Seconds period) const;
    bool in_band(const BreathFinder& finder) const;

    BreathBand band_;
    History<Effort, 128> efforts_;
    Seconds reached_ = never;
    Seconds event_onset_ = never;
};

}  // namespace bedwatch::vitals::breath

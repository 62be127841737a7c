#pragma once

#include "pipeline/input/analyser.hpp"
#include "pipeline/respiration/breath_detector.hpp"

namespace bedwatch::respiration {

/// Turns strokes into what puts off an alarm: one event for each breath, and the newest moment of effort.
class BreathMarks {
public:
    explicit BreathMarks(const BreathBand& band) : band_(band) {}

    /// Call after each sample. `period` is that of the last rate measured, or 0.
    void update(const BreathDetector& finder, Seconds period, RhythmReport& report);

    void take_back(Seconds since, RhythmReport& report);

private:
    struct Effort {
        Seconds onset = 0;  ///< of its stroke
        Seconds time = 0;
    };

    bool counts(const BreathDetector& finder, Seconds period) const;
    bool in_band(const BreathDetector& finder) const;

    BreathBand band_;
    RingBuffer<Effort, 128> efforts_;
    Seconds reached_ = never;
    Seconds event_onset_ = never;
};

}  // namespace bedwatch::respiration

#pragma once

#include "pipeline/types/ring_buffer.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::respiration {

/// One sweep of the trace, up or down. Two make a breath, so polarity does not matter.
struct HalfCycle {
    Seconds turn = 0;     ///< when it set out
    Seconds onset = 0;    ///< when it had gone far enough to count
    Seconds reached = 0;  ///< when it last went further
    float size = 0;
    /// It turns back a recent stroke. A stroke alone may be a drift or a step.
    bool linked = false;
    /// The trace was out of sight before it, so it may be the bed settling.
    bool first = false;
};

using Strokes = RingBuffer<HalfCycle, 128>;

/// Splits a trace into strokes: one ends when the trace has come back from its extreme by a threshold.
class HalfCycleDetector {
public:
    explicit HalfCycleDetector(Seconds longest_period) : longest_period_(longest_period) {}

    /// True when a stroke has begun.
    bool push(Seconds time, float value, float threshold);

    /// The trace cannot be seen, so the next stroke is not linked to the last.
    void interrupt() { interrupted_ = true; }

    void forget_since(Seconds time);

    /// The newest is still growing.
    const Strokes& strokes() const { return strokes_; }

    /// How many of the newest strokes follow on from each other.
    std::size_t run() const;

private:
    struct Extreme {
        float value = 0;
        Seconds time = 0;
    };

    void begin(int direction, const Extreme& from, Seconds time, float value, float threshold);

    Seconds longest_period_;
    Strokes strokes_;
    Extreme high_;
    Extreme low_;
    float origin_ = 0;
    float previous_ = 0;
    int direction_ = 0;
    bool interrupted_ = true;
};

}  // namespace bedwatch::respiration

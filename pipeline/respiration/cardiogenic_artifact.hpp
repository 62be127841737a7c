#pragma once

#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::respiration {

/// Measures how much of the breathing trace is locked to the heartbeat, by averaging it from beat to beat.
class CardiogenicArtifact {
public:
    /// `now` is the time of the trace's newest sample. `breath_size` is 0 while unknown.
    void update(const dsp::SlidingWindow& trace, Seconds now, const EventTimes& beats, float breath_size);

    /// From trough to crest.
    float size() const { return size_; }

private:
    void add_cycle(std::span<const float> samples, double first, double last, float breath_size);

    std::array<float, 12> shape_{};
    Seconds last_beat_ = never;
    float size_ = 0;
};

}  // namespace bedwatch::respiration

#pragma once

#include "pipeline/input/analyser.hpp"

namespace bedwatch::hemodynamics {

/// The mean of the first half minute of a value, given once a step while the sleeper is still.
class RestingLevel {
public:
    void add(float value) {
        if (count_ < steps_needed) {
            mean_ += (value - mean_) / static_cast<float>(++count_);
        }
    }
    std::optional<float> level() const { return count_ == steps_needed ? std::optional(mean_) : std::nullopt; }

private:
    /// Enough breaths for their swell to average out.
    static constexpr int steps_needed = static_cast<int>(30 / step_s);

    int count_ = 0;
    float mean_ = 0;
};

/// Stroke volume and cardiac output against rest, taking the first as proportional to the size of the beats.
class StrokeVolume {
public:
    /// Once a step, while both are known.
    void add(Seconds now, float amplitude, float beats_per_minute, bool at_rest);
    void measure(Seconds now, Measures& measures) const;

private:
    RestingLevel resting_amplitude_;
    RestingLevel resting_rate_;
    float amplitude_ = 0;
    float beats_per_minute_ = 0;
    Seconds added_at_ = never;
};

/// Stroke volume from the beats that a mat or BCG source finds.
class RecoilGauge final : public Gauge {
public:
    /// In a bed, the size of a beat depends on how the sleeper lies, so rest is learned again after each movement.
    RecoilGauge(const Source& beats, bool in_bed);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override { stroke_volume_ = {}; }
    void measure(Seconds now, Measures& measures) const override { stroke_volume_.measure(now, measures); }

private:
    const Source& beats_;
    bool in_bed_;
    StrokeVolume stroke_volume_;
};

}  // namespace bedwatch::hemodynamics

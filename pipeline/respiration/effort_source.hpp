#pragma once

#include "pipeline/actigraphy/shake_detector.hpp"
#include "pipeline/respiration/breath_tracker.hpp"

namespace bedwatch::respiration {

/// Breathing, movement and shaking from one pad, chamber or belt.
class EffortSource final : public Source {
public:
    EffortSource(const DetectionSettings& settings, std::size_t channel, Role role)
        : Source(Evidence::effort, {{channel, body_rate_hz}}), role_(role), tracker_(settings, role) {}

    void step(std::span<const Block> blocks, const Context& context) override {
        const Block& block = blocks.front();
        const SensedStep joined =
            tracker_.step(block.start, sensed_from(block.samples, role_, context.agitated || block.mostly_missing()),
                          context.sounding && role_ != Role::effort ? share_under_siren : 0);
        shake_.push(0, joined.trace);
        shake_.end_step(block.start - report().last_movement < movement_lag_s, report().per_minute.has_value(),
                        report().last_event());
        tracker_.report().shaking = shake_.report().shaking;
    }

    void restart() override {
        tracker_.restart();
        shake_.restart();
    }

    const RhythmReport& report() const override { return tracker_.report(); }
    const ShakeReport* shake() const override { return &shake_.report(); }

private:
    /// Of a recent breath. A siren thumps and sags the bed, so under it only a good breath counts.
    static constexpr float share_under_siren = 0.5F;

    Role role_;
    BreathTracker tracker_;
    actigraphy::ShakeDetector shake_{body_rate_hz, 1};
};

}  // namespace bedwatch::respiration

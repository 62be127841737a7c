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
        SensedStep sensed = sensed_from(block.samples, role_, context.agitated || block.mostly_missing());
        if (role_ != Role::effort && report().events.empty()) {
            // Until breathing is found, a heartbeat speaks for a sleeper, and the lack of one for an empty bed.
            sensed.prior_odds = heart_odds;
            sensed.doubt = context.heart.reason == SourceReason::rhythm ? 0 : 2 * heart_odds;
        }
        const SensedStep joined =
            tracker_.step(block.start, sensed, context.sounding && role_ != Role::effort ? share_under_siren : 0);
        shake_.push(0, joined.trace);
        shake_.end_step(block.start - report().last_movement < movement_lag_s, report().per_minute.has_value(),
                        report().last_event());
        tracker_.report().shaking = shake_.report().shaking;
    }

    void restart() override {
        tracker_.restart();
        shake_.restart();
    }

    void resume() override {
        tracker_.resume();
        shake_.restart();
    }

    const RhythmReport& report() const override { return tracker_.report(); }
    const ShakeReport* shake() const override { return &shake_.report(); }

private:
    /// Of a recent breath. A siren thumps and sags the bed, so under it only a good breath counts.
    static constexpr float share_under_siren = 0.5F;

    /// Log odds of 7 to 1. More would let a ticking clock vouch for noise.
    static constexpr float heart_odds = 2;

    Role role_;
    BreathTracker tracker_;
    actigraphy::ShakeDetector shake_{body_rate_hz, 1};
};

}  // namespace bedwatch::respiration

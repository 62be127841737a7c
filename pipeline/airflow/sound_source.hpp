#pragma once

#include "pipeline/airflow/loudness.hpp"
#include "pipeline/respiration/breath_tracker.hpp"

namespace bedwatch::airflow {

/// Breaths from a microphone, found in the rise and fall of its loudness. Crying counts as movement.
class SoundSource final : public Source {
public:
    SoundSource(const DetectionSettings& settings, std::size_t channel);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    const RhythmReport& report() const override { return report_; }

private:
    Loudness loudness_;
    respiration::BreathTracker tracker_;
    bool had_rate_ = false;
    RhythmReport report_;
};

}  // namespace bedwatch::airflow

#pragma once

#include "pipeline/hemodynamics/timing_gauge.hpp"

namespace bedwatch::hemodynamics {

/// When the ECG falls silent, a PPG that was powered in windows must refute an asystole sooner than
/// its own source can learn the pulse. For those seconds, this finds pulses like the ones in the windows.
class BackupPulseSource final : public Source {
public:
    BackupPulseSource(std::size_t ppg, const TimingGauge& timing, const actigraphy::MotionGauge* motion);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override { state_ = {}; }
    const RhythmReport& report() const override { return state_.report; }

private:
    void look_at(Seconds time, const TimingGauge::KnownPulse& known);
    float difference(Seconds one, Seconds other, Seconds span) const;

    struct State {
        FeatureTrace trace{Feature::slope};
        Seconds last_candidate = never;
        RhythmReport report;
    };

    const TimingGauge& timing_;
    const actigraphy::MotionGauge* motion_;
    State state_;
};

}  // namespace bedwatch::hemodynamics

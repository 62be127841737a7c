#pragma once

#include "pipeline/respiration/breath_marks.hpp"
#include "pipeline/respiration/breath_rate.hpp"
#include "pipeline/respiration/breath_trace.hpp"
#include "pipeline/respiration/cardiogenic_artifact.hpp"
#include "pipeline/respiration/movement_detector.hpp"
#include "pipeline/respiration/noise_floor.hpp"
#include "pipeline/respiration/shake_detector.hpp"
#include "pipeline/respiration/sinusoid_canceller.hpp"

namespace bedwatch::respiration {

/// Breathing, movement and shaking from one pad, chamber or effort channel.
class BreathSource final : public Source {
public:
    /// `beats` is the source of heartbeats on the same channel, or null.
    BreathSource(const BreathBand& band, std::size_t channel, double sensor_rate_hz, const Source* beats);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    const RhythmReport& report() const override { return report_; }

private:
    bool feels_beats(Seconds now) const;
    void watch_movement(const Block& block);
    float follow(const BreathTrace::Point& point);

    bool in_crisis(Seconds now, const Context& context);
    void take_back(Seconds since);
    /// Takes back what has turned out to be a machine, the heart or noise.
    void discount(Seconds now, const RhythmReport& heart);
    void assess(Seconds now);
    void show_rate(Seconds now);

    BreathBand band_;
    const Source* beats_;
    BreathTrace trace_;
    ShownTrace shown_;
    dsp::Biquad centring_;
    SinusoidCanceller machines_;
    dsp::SlidingWindow clean_;
    NoiseFloor noise_;
    CardiogenicArtifact ripple_;
    MovementDetector movement_;
    ShakeDetector shake_;
    BreathDetector finder_;
    BreathMarks marks_;
    Autocorrelation repetition_;
    TraceFacts facts_;
    std::optional<BreathRate> rate_;
    Seconds moving_since_ = never;
    Seconds slow_heart_until_ = never;

    Seconds period_ = 0;  ///< of the last sure rate, kept through a pause
    Seconds usual_period_ = 0;
    Seconds missing_s_ = 0;
    float vouched_ = 0;  ///< how far a heartbeat on the same sensor bears the breaths out
    std::size_t steps_ = 0;
    RhythmReport report_;
};

}  // namespace bedwatch::respiration

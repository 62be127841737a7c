#pragma once

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/dsp/peak_detector.hpp"
#include "pipeline/input/analyser.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::airflow {

/// Breaths from a sensor at the airway whose value rises at each out-breath. A second input, the
/// short-pulse reading, is subtracted: water and cable movement are in both, the breath mostly in the first.
class AirwaySource final : public Source {
public:
    static constexpr double rate_hz = Waveform::rate_hz;

    AirwaySource(const DetectionSettings& settings, std::vector<Input> inputs, double sensor_rate_hz);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    const RhythmReport& report() const override { return report_; }

private:
    struct Breath {
        Seconds time = 0;
        float foot = 0;
        float height = 0;
        bool whole = false;
        bool smooth = false;
        bool follows_on = false;  ///< nothing was missed since the one before
    };

    void measure_noise(float value);
    void take(Seconds time, float value);
    void note_breath(const dsp::PeakDetector::Peak& peak);
    bool has_rhythm() const;
    void update_rate(Seconds now);

    Range per_minute_;
    float share_;
    std::size_t noise_stride_;
    dsp::Biquad smoother_;
    dsp::PeakDetector peaks_;
    RingBuffer<float, 4> readings_;
    RingBuffer<float, 128> roughness_;
    RingBuffer<float, 9> heights_;
    RingBuffer<float, 9> areas_;
    RingBuffer<Breath, 64> breaths_;
    std::size_t until_reading_ = 0;
    float noise_ = 0;
    float peak_ = 0;
    bool differential_ = false;
    bool continuous_ = false;
    bool follows_on_ = false;
    RhythmReport report_;
};

}  // namespace bedwatch::airflow

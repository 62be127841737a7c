#pragma once

#include "pipeline/airflow/voicing.hpp"
#include "pipeline/dsp/peak_detector.hpp"
#include "pipeline/dsp/two_window_rate.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::airflow {

/// Breaths from a microphone: swells of noise that come in a rhythm.
class SoundSource final : public Source {
public:
    SoundSource(const DetectionSettings& settings, std::size_t channel);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    const RhythmReport& report() const override { return report_; }

private:
    /// Takes the newest loudness, and gives the level in which swells are looked for.
    float listen(Seconds time, bool masked);
    void judge_swell(const dsp::PeakDetector::Peak& peak);
    void update_report(Seconds now);
    Seconds longest_gap_s() const;

    Range per_minute_;
    Seconds shortest_swell_s_;
    Loudness loudness_;
    Voicing voicing_;
    dsp::TwoWindowRate rate_;
    dsp::PeakDetector peaks_;
    Loudness::Bands usual_bands_{};
    RingBuffer<float, 4> levels_;
    RingBuffer<float, 9> heights_;
    RingBuffer<float, 9> tops_;

    Seconds period_s_ = 0;
    Seconds masked_until_ = never;
    Seconds last_swell_ = never;
    Seconds drowned_at_ = never;
    Seconds voiced_at_ = never;
    int swells_in_a_row_ = 0;
    bool found_ = false;  ///< a rhythm has been heard
    bool primed_ = false;
    RhythmReport report_;
};

}  // namespace bedwatch::airflow

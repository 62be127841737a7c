#pragma once

#include "pipeline/ecg_ppg/beat_classifier.hpp"
#include "pipeline/ecg_ppg/pulse_rate.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::ecg_ppg {

/// Beats and heart rate from one ECG or PPG channel. Events are R peaks, or the steepest rise of each pulse.
class PulseSource : public Source {
public:
    /// `inputs` are the channel and then the accelerometer's axes, at the modality's working rate.
    PulseSource(Modality modality, std::vector<Input> inputs, const DetectionSettings& settings);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override { state_ = fresh_; }
    const RhythmReport& report() const override { return state_.report; }

private:
    struct State {
        State(Modality modality, const DetectionSettings& settings)
            : wave(modality), detector(modality, settings.beats_per_minute), classifier(modality), rate(settings) {}

        BeatWave wave;
        BeatPeakDetector detector;
        BeatClassifier classifier;
        PulseRate rate;
        RhythmReport report;
        Seconds last_agitated = never;
        Seconds last_gap = never;
        Seconds last_unwatched = never;  ///< a beat could have passed unseen
        bool last_interval_was_long = false;
    };

    void take(const Peak& peak);
    void report_beat(const Beat& beat, bool follows_last);
    void assess(Seconds now);
    float signal_to_noise(Seconds now) const;
    bool would_see_a_beat(Seconds now) const;

    Modality modality_;
    State fresh_;
    State state_;
};

}  // namespace bedwatch::ecg_ppg

#pragma once

#include "pipeline/vitals/analyser.hpp"
#include "pipeline/vitals/beat_rate.hpp"
#include "pipeline/vitals/pulse/beat_judge.hpp"

namespace bedwatch::vitals::pulse {

/// Beats and heart rate from one ECG or PPG channel. Events are R peaks, or the steepest rise of each pulse.
class PulseSource : public Source {
public:
    /// `inputs` are the channel and then the accelerometer's axes, at the modality's working rate.
    PulseSource(Modality modality, std::vector<Input> inputs, const DetectionSettings& settings);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    const RhythmReport& report() const override { return state_.report; }

private:
    struct State {
        State(Modality modality, Range beats_per_minute)
            : wave(modality), finder(modality, beats_per_minute), judge(modality), rate(beats_per_minute) {}

        BeatWave wave;
        PeakFinder finder;
        BeatJudge judge;
        BeatRate rate;
        RhythmReport report;
        Seconds blind_until = never;  ///< peaks before this are the agitator's or a rail's
        Seconds last_gap = never;
        Seconds settled_until = never;  ///< beats up to this have been reported or dropped
        History<Seconds, 2> intervals;
    };

    void take(const Peak& peak, float noise);
    void report_beat(std::size_t age);
    void assess(Seconds now, float noise);

    Modality modality_;
    Range beats_per_minute_;
    Seconds slow_interval_s_;
    State state_;
};

}  // namespace bedwatch::vitals::pulse

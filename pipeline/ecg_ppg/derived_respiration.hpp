#pragma once

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/dsp/motion_canceller.hpp"
#include "pipeline/ecg_ppg/beat_features.hpp"
#include "pipeline/ecg_ppg/line_tracker.hpp"
#include "pipeline/ecg_ppg/resonant_peak_detector.hpp"
#include "pipeline/input/every_second.hpp"

namespace bedwatch::ecg_ppg {

/// Breaths and their rate from the way they swell, lift and hurry the beats of an ECG, BCG or PPG.
class DerivedRespiration : public Source {
public:
    /// `inputs` are the channel and the accelerometer's axes. `beats` finds that channel's beats.
    DerivedRespiration(std::vector<Input> inputs, const Source& beats, const DetectionSettings& settings);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    const RhythmReport& report() const override { return state_.report; }

private:
    /// One feature of the beats, as an evenly sampled signal.
    struct Lane {
        Lane(const LineTracker& tracker, Profile profile);

        dsp::Biquad steady;
        dsp::PowerSpectrum window;
        std::span<float> spectrum;  ///< the newest
        ResonantPeakDetector crests;
        float swing = 0;  ///< the mean of its size
        float share = 0;  ///< of its power, at the breathing rate
    };
    struct State {
        BeatFeatures features;
        dsp::MotionCanceller motion{BeatFeatures::rate_hz};
        Seconds last_beat = never;
        Seconds measured_at = never;
        Features measured{};
        Seconds sampled_at = never;
        Seconds filled_s = 0;
        EverySecond second;
        LineTracker::Line line;
        float tuning = 0;  ///< the rate at which crests are looked for
        Seconds last_crest = never;
        std::size_t leader = 0;  ///< the lane whose crests are the breaths
        bool telling = false;    ///< the leader stands clear enough of its noise to show a pause
        RhythmReport report;
    };

    void take_beats();
    void extend_to(Seconds beat, const Features& features);
    void sample(const Features& features);
    void follow_line();
    void take_breath();
    std::size_t sharpest_lane() const;
    float agreement() const;
    bool line_is_sound() const;
    void assess(Seconds now);

    const Source* beats_;
    LineTracker tracker_;
    std::vector<Lane> lanes_;
    std::vector<float> sum_;
    State state_;
};

}  // namespace bedwatch::ecg_ppg

#pragma once

#include "pipeline/ecg_ppg/beat_wave.hpp"
#include "pipeline/ecg_ppg/line_tracker.hpp"
#include "pipeline/ecg_ppg/resonant_peak_detector.hpp"
#include "pipeline/input/every_second.hpp"

namespace bedwatch::ecg_ppg {

/// The heart rate of a wearer in motion, whose single pulses cannot be told from jolts: the line
/// in the spectra of all PPG channels that the accelerometer does not explain.
class MovingPulseSource : public Source {
public:
    /// `inputs` are the first PPG, the accelerometer's axes and then the other PPGs.
    /// `still_sources` count the beats of those PPGs, one each.
    MovingPulseSource(std::vector<Input> inputs, std::vector<const Source*> still_sources, Range beats_per_minute);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    const RhythmReport& report() const override { return report_; }

private:
    struct Lane {
        explicit Lane(const LineTracker& tracker);

        BeatWave wave{Modality::ppg};
        dsp::Biquad above_sway;
        dsp::PowerSpectrum window;
        ResonantPeakDetector crests;
    };
    struct Axis {
        explicit Axis(const LineTracker& tracker);

        dsp::Biquad above_sway;
        dsp::PowerSpectrum window;
    };

    void listen(std::span<const Block> blocks, bool muted);
    void follow_line();
    void mask_motion();
    std::optional<float> counted_rate() const;

    std::vector<const Source*> still_sources_;
    LineTracker tracker_;
    std::vector<Lane> lanes_;
    std::vector<Axis> axes_;
    std::vector<float> sum_;
    std::vector<float> motion_;
    LineTracker::Line line_;
    bool line_is_sound_ = false;
    RhythmReport report_;
    EverySecond second_;
    Seconds last_moved_ = never;
};

}  // namespace bedwatch::ecg_ppg

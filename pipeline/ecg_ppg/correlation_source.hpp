#pragma once

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/dsp/motion_canceller.hpp"
#include "pipeline/input/every_second.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::ecg_ppg {

/// Heart rate from the cross-correlation of two of ECG, BCG and PPG. Their noise is unrelated and
/// their beats are not, so the correlation has a peak for every interval even where neither
/// channel's own beats can be counted. It stands in only then.
class CorrelationSource : public Source {
public:
    static constexpr double rate_hz = 75;

    struct Member {
        Role role = Role::ecg;
        const Source* beats = nullptr;
    };

    /// `inputs` are the first member's channel, the accelerometer's axes and the second's channel.
    CorrelationSource(std::vector<Input> inputs, std::array<Member, 2> members, Range beats_per_minute);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    const RhythmReport& report() const override { return report_; }

private:
    /// Eight seconds at 25 Hz.
    static constexpr std::size_t window = 200;
    using Window = std::array<float, window>;

    /// Turns a channel into one hump for each beat.
    class Envelope {
    public:
        explicit Envelope(Role role);
        void take(std::span<const float> samples, std::span<const Block> with_axes);

        /// With zero mean and unit power, oldest first.
        Window standardised() const;

        bool moving() const { return canceller_.moving(); }

    private:
        bool rectified_;
        dsp::MotionCanceller canceller_{rate_hz};
        std::array<dsp::Biquad, 2> band_;
        dsp::Biquad smooth_;
        dsp::Biquad steady_;
        RingBuffer<float, window> values_;
    };

    void correlate(Seconds now);

    std::array<Member, 2> members_;
    Range beats_per_minute_;
    std::array<Envelope, 2> envelopes_;
    RhythmReport report_;
    EverySecond second_;
    Seconds spoilt_at_ = never;
};

}  // namespace bedwatch::ecg_ppg

#pragma once

#include "pipeline/actigraphy/motion_gauge.hpp"
#include "pipeline/hemodynamics/beat_correlator.hpp"
#include "pipeline/hemodynamics/duty_planner.hpp"
#include "pipeline/hemodynamics/stroke_volume.hpp"
#include "pipeline/hemodynamics/worn_state.hpp"

namespace bedwatch::hemodynamics {

/// Times the BCG and the PPG against the beats of a trigger, and plans their power. With an ECG
/// as the trigger this gives the two delays, and from them pressure, pre-ejection and stroke volume.
class TimingGauge final : public Gauge {
public:
    struct Wiring {
        Role trigger_role = Role::ecg;
        const Source* trigger = nullptr;
        std::optional<std::size_t> bcg;
        std::optional<std::size_t> ppg;
        const actigraphy::MotionGauge* motion = nullptr;
        bool power_saving = false;
    };

    TimingGauge(const Wiring& wiring, WornState& worn);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override { state_ = {}; }
    void measure(Seconds now, Measures& measures) const override;

    struct KnownPulse {
        float height = 0;  ///< of its slope, with its sign
        Seconds interval = 0;
        Seconds seen_at = never;
    };

    /// The pulse as last seen through a window. It outlasts a restart.
    const KnownPulse& windowed_pulse() const { return windowed_pulse_; }

private:
    /// A sensor whose wave follows each beat of the trigger.
    struct Follower {
        ChannelId id;
        FeatureTrace trace;
        RingBuffer<Duty, 30> duties = {};  ///< of each recent step
        BeatCorrelator correlator = {};
        DutyPlanner planner = {};
        Seconds found_at = never;

        std::optional<BeatCorrelator::Peak> peak(Seconds now) const;
    };

    struct State {
        FeatureTrace trigger{Feature::crest};
        float trigger_polarity = 0;
        Seconds last_sampled = never;  ///< the trigger
        Seconds last_taken = never;
        Follower bcg{{Role::bcg}, FeatureTrace(Feature::crest)};
        Follower ppg{{Role::ppg}, FeatureTrace(Feature::slope)};
        RestingLevel resting_rj;
        StrokeVolume stroke_volume;
    };

    void take_beats(Seconds now, bool moving);
    std::optional<Seconds> sharpen(Seconds beat);
    void plan_power(Seconds now, bool moving);

    Wiring wiring_;
    WornState& worn_;
    State state_;
    KnownPulse windowed_pulse_;
};

}  // namespace bedwatch::hemodynamics

#pragma once

#include "pipeline/actigraphy/shake_detector.hpp"

namespace bedwatch::actigraphy {

/// Activity and shaking from the accelerometer, and posture when it has all three axes.
class MotionGauge final : public Gauge {
public:
    /// Catches the jolts of running, and little of a motor's buzz.
    static constexpr double rate_hz = 25;

    /// One to three axes, in the order x, y, z.
    using Gauge::Gauge;

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override;
    void measure(Seconds now, Measures& measures) const override;
    const ShakeReport* shake() const override { return &shake_.report(); }

    /// Whether the wearer has moved enough to disturb a pulse, since just before `time`.
    bool moving_at(Seconds time) const;

private:
    void judge_posture();

    struct State {
        int steps = 0;
        std::array<float, 3> gravity{};
        std::array<Seconds, 3> changed_at{};
        float power = 0;
        Seconds last_moving = never;
        std::optional<Posture> posture;
    };
    State state_;
    ShakeDetector shake_{rate_hz, inputs().size()};
};

}  // namespace bedwatch::actigraphy

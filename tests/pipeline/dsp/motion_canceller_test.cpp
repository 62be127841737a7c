#include "pipeline/dsp/motion_canceller.hpp"

#include <doctest/doctest.h>

#include "hal/sim/portable_math.hpp"

using bedwatch::dsp::MotionCanceller;
using bedwatch::sim::sine;

namespace {

constexpr double pulse_hz = 1.7;

/// The RMS difference that `artefact` still makes from `from_s` to 20 s, to a pulse of amplitude 1.
double residue(double rate_hz, double from_s, const auto& artefact, const auto& acceleration) {
    MotionCanceller canceller(rate_hz);
    MotionCanceller undisturbed(rate_hz);
    double squares = 0;
    for (int index = 0; index < 20 * rate_hz; ++index) {
        const double time = index / rate_hz;
        const double pulse = 1000 + sine(pulse_hz * time);
        const auto along = static_cast<float>(acceleration(time));
        const double error = canceller.process(static_cast<float>(pulse + artefact(time)), {along, 0, 1 - along / 2}) -
                             undisturbed.process(static_cast<float>(pulse), {0, 0, 1});
        squares += time >= from_s ? error * error : 0;
    }
    return std::sqrt(squares / ((20 - from_s) * rate_hz));
}

double gait(double time) { return time < 5 ? 0 : 0.6 * sine(2.6 * time) + 0.2 * sine(1.3 * time); }

}  // namespace

TEST_CASE("a delayed gait ten times the size of the pulse is cancelled at any sample rate") {
    const auto artefact = [](double time) { return 17 * gait(time - 0.06); };
    for (const double rate_hz : {25.0, 50.0, 200.0, 500.0}) {
        CAPTURE(rate_hz);
        CHECK(residue(rate_hz, 8, artefact, gait) < 0.3);
    }
    CHECK(residue(50, 8, artefact, [](double) { return 0.0; }) > 7);
}

TEST_CASE("the heartbeat that the accelerometer feels does not cancel the pulse") {
    CHECK(residue(
              50, 0, [](double) { return 0.0; }, [](double time) { return 0.01 * sine(pulse_hz * time); }) < 1e-6);
}

TEST_CASE("gravity is no movement, and a movement ends within seconds") {
    MotionCanceller canceller(50);
    const auto moving_after = [&](int samples, double size) {
        for (int index = 0; index < samples; ++index) {
            canceller.process(0, {static_cast<float>(size * sine(index / 25.0)), 0.6F, 0.8F});
        }
        return canceller.moving();
    };
    CHECK_FALSE(moving_after(10, 0));
    CHECK(moving_after(25, 0.3));
    CHECK_FALSE(moving_after(150, 0));
}

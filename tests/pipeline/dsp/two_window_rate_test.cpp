#include "pipeline/dsp/two_window_rate.hpp"

#include <doctest/doctest.h>

#include <numbers>
#include <random>

using namespace bedwatch;
using namespace bedwatch::dsp;

namespace {

/// The loudness of a breath: a sound in, and a softer one out.
struct Envelope {
    float next(double per_minute, double noise) {
        phase += per_minute / 600;
        const double flow = std::sin(2 * std::numbers::pi * phase);
        const double hiss = static_cast<double>(random()) / static_cast<double>(std::mt19937::max()) - 0.5;
        return static_cast<float>((flow > 0 ? flow : -0.7 * flow) + noise * hiss);
    }

    double phase = 0;
    std::mt19937 random{7};
};

}  // namespace

TEST_CASE("two windows beat each window alone over noise and changes of rate") {
    TwoWindowRate estimator({4, 45}, 10);
    Envelope envelope;
    std::array<int, 3> right{};
    std::array<int, 3> wrong{};
    const std::array rates{12., 19., 14., 22., 16., 11.};
    for (int second = 0; second < 1440; ++second) {
        // A quiet half in which the rate jumps each minute, and a noisy half in which it is steady.
        const bool noisy = second >= 720;
        const double truth = noisy ? rates[2] : rates[static_cast<std::size_t>(second / 60) % rates.size()];
        for (int sample = 0; sample < 10; ++sample) {
            estimator.push(std::array{envelope.next(truth, noisy ? 1.4 : 0.2)});
        }
        const std::array estimates{estimator.rate(), estimator.short_rate(), estimator.long_rate()};
        for (std::size_t index = 0; index < right.size(); ++index) {
            if (estimates[index]) {
                ++(std::abs(estimates[index]->per_minute - truth) < 1.5 ? right : wrong)[index];
            }
        }
    }
    CHECK(right[0] > std::max(right[1], right[2]) + 30);
    CHECK(wrong[0] < std::min(wrong[1], wrong[2]) - 30);
}

TEST_CASE("hazard 8: the in-breath and the out-breath do not double the rate") {
    for (const double truth : {6., 11., 20., 38.}) {
        TwoWindowRate estimator({4, 45}, 10);
        Envelope envelope;
        for (int sample = 0; sample < 600; ++sample) {
            estimator.push(std::array{envelope.next(truth, 0.2)});
        }
        CHECK(estimator.rate().value().per_minute == doctest::Approx(truth).epsilon(0.03));
    }
}

TEST_CASE("noise alone has no rate") {
    TwoWindowRate estimator({4, 45}, 10);
    Envelope envelope;
    int shown = 0;
    for (int sample = 0; sample < 6000; ++sample) {
        estimator.push(std::array{envelope.next(0, 1)});
        shown += estimator.rate() ? 1 : 0;
    }
    CHECK(shown < 60);
}

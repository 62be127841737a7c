#include "pipeline/airflow/loudness.hpp"

#include <doctest/doctest.h>

#include "hal/sim/portable_math.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::airflow {
namespace {

constexpr double per_minute = 12;

/// The rate after a minute of a low and a high hiss, each of which swells by its share at that pace.
std::optional<dsp::SpectralRate> rate_of(double low_swell, double high_swell, std::uint64_t seed) {
    Loudness loudness({4, 45});
    sim::Random random(seed, 0);
    std::array<float, static_cast<std::size_t>(Loudness::sound_rate_hz * step_s)> samples{};
    std::array<double, 2> before{};
    for (int sample = 0; sample < 60 * Loudness::sound_rate_hz;) {
        for (float& value : samples) {
            const double swell = sim::sine(per_minute / 60 * sample++ / Loudness::sound_rate_hz);
            const std::array noise{random.normal(), random.normal()};
            value = static_cast<float>((1 + low_swell * swell) * (noise[0] + before[0]) +
                                       (1 + high_swell * swell) * (noise[1] - before[1]));
            before = noise;
        }
        loudness.process(samples, false);
    }
    return loudness.rate();
}

TEST_CASE("hazard 29: a faint change of colour has a rate, and the same swell of the whole sound has none") {
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        CAPTURE(seed);
        CHECK(rate_of(-0.2, 0.2, seed).value_or(dsp::SpectralRate()).per_minute ==
              doctest::Approx(per_minute).epsilon(0.05));
        CHECK_FALSE(rate_of(0.2, 0.2, seed).has_value());
    }
}

}  // namespace
}  // namespace bedwatch::airflow

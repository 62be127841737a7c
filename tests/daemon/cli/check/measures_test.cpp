#include <doctest/doctest.h>

#include "daemon/cli/check/channel_meter.hpp"
#include "daemon/cli/check/empty_bed.hpp"
#include "hal/sim/portable_math.hpp"

using namespace bedwatch;

namespace {

/// A minute at 250 Hz about mid-rail, with noise of RMS 2.
std::vector<float> minute_with_tone(double hz, double size, std::uint64_t seed = 1) {
    sim::Random random(seed, 0);
    std::vector<float> samples(15'000);
    for (std::size_t index = 0; index < samples.size(); ++index) {
        samples[index] =
            static_cast<float>(2048 + 2 * random.normal() + size * sim::sine(hz * static_cast<double>(index) / 250));
    }
    return samples;
}

}  // namespace

TEST_CASE("the meter tells noise from breathing, and the true rate from the stated one") {
    const auto samples = minute_with_tone(0.7, 300);
    cli::ChannelMeter meter({{Role::mat}, 250, Rails{0, 4095}});
    for (std::size_t at = 0; at < samples.size(); at += 25) {
        meter.add({0, 0, 250, std::span(samples).subspan(at, 25)}, static_cast<double>(at) / 200);
    }
    CHECK(meter.mean() == doctest::Approx(2048).epsilon(0.001));
    CHECK(meter.noise() == doctest::Approx(2).epsilon(0.03));
    CHECK(meter.take_recent_swing() == doctest::Approx(610).epsilon(0.02));
    CHECK(meter.take_recent_swing() == 0);
    CHECK(*meter.true_rate_hz() == doctest::Approx(200));
    CHECK(meter.clipped_share() == 0);
}

TEST_CASE("the meter counts samples at either rail") {
    cli::ChannelMeter meter({{Role::mat}, 250, Rails{0, 1023}});
    meter.add({0, 0, 250, std::vector<float>{0, 500, 1023, 1022}}, 0);
    CHECK(meter.clipped_share() == 0.5);
    CHECK_FALSE(meter.true_rate_hz());
}

TEST_CASE("hazard 1: a fan no larger than the noise is named by its frequency, and noise alone is not") {
    CHECK(cli::steady_tone_hz(minute_with_tone(0.62, 2), 250).value_or(0) == doctest::Approx(0.62).epsilon(0.01));
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        CHECK_FALSE(cli::steady_tone_hz(minute_with_tone(0, 0, seed), 250));
    }
    CHECK_FALSE(cli::steady_tone_hz({}, 250));
}

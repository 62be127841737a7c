#include "hal/sim/simulated_bed.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <bit>
#include <complex>
#include <numbers>

#include "hal/sim/portable_math.hpp"

namespace bedwatch::sim {
namespace {

struct Capture final : SampleSink {
    std::array<std::vector<float>, max_channels> channels;

    void push(const SampleBlock& block) override {
        std::vector<float>& samples = channels[block.channel];
        samples.resize(static_cast<std::size_t>(std::llround(block.start * block.rate_hz)), missing_sample);
        samples.insert(samples.end(), block.samples.begin(), block.samples.end());
    }

    /// Of the first channel, at 250 Hz.
    std::span<const float> between(std::size_t from_s, std::size_t to_s) const {
        return std::span(channels[0]).subspan(from_s * 250, (to_s - from_s) * 250);
    }
};

Capture taped(const Script& script, Seconds length) {
    Capture capture;
    SimulatedBed(script).read_until(length, capture);
    return capture;
}

float swing_of(std::span<const float> samples) { return std::ranges::max(samples) - std::ranges::min(samples); }

/// Of ten seconds at 250 Hz.
double power_between(std::span<const float> samples, double low_hz, double high_hz) {
    double power = 0;
    for (long line = std::lround(low_hz * 10); line < std::lround(high_hz * 10); ++line) {
        std::complex<double> sum;
        for (std::size_t index = 0; index < samples.size(); ++index) {
            const double turns = static_cast<double>(line) * static_cast<double>(index) / 2500;
            sum += std::polar<double>(samples[index], 2 * std::numbers::pi * turns);
        }
        power += std::norm(sum);
    }
    return power;
}

Script with_every_role() {
    std::vector<Role> roles;
    for (std::size_t index = 0; index < role_count; ++index) {
        roles.push_back(static_cast<Role>(index));
    }
    return {.channels = channels_of(roles), .events = {{EventKind::turn, 0.5}, {EventKind::fan}}};
}

TEST_CASE("the portable sine agrees with the library's") {
    for (int step = -2000; step < 2000; ++step) {
        const double turns = step / 731.;
        REQUIRE(std::abs(sine(turns) - std::sin(2 * std::numbers::pi * turns)) < 4e-6);
    }
}

TEST_CASE("a seed gives the same samples on every platform, and another seed gives others") {
    Script script = with_every_role();
    const auto fingerprint = [&] {
        std::uint32_t hash = 0;
        for (const Capture capture = taped(script, 6); const std::vector<float>& samples : capture.channels) {
            for (const float sample : samples) {
                hash = hash * 31 + std::bit_cast<std::uint32_t>(sample);
            }
        }
        return hash;
    };
    // Any change to the simulator's signals changes this number; it must be the same on amd64 and ARM.
    const std::uint32_t first = fingerprint();
    CHECK(first == 1168303025U);
    script.seed = 2;
    CHECK(fingerprint() != first);
}

TEST_CASE("the samples do not depend on how they are read") {
    const Capture whole = taped(with_every_role(), 2);
    CHECK(rc::check([&] {
        SimulatedBed bed(with_every_role());
        Capture pieces;
        for (int ms = 0; ms < 2000;) {
            ms = std::min(2000, ms + *rc::gen::inRange(1, 700));
            bed.read_until(ms / 1000., pieces);
        }
        RC_ASSERT(pieces.channels == whole.channels);
    }));
}

TEST_CASE("each sleeper has its rates") {
    for (const auto& [sleeper, beats, breaths] : {std::tuple{Sleeper::infant, 135, 45},
                                                  {Sleeper::child, 90, 22},
                                                  {Sleeper::adult, 64, 14},
                                                  {Sleeper::classic, 110, 40}}) {
        SimulatedBed bed({.sleeper = sleeper});
        Capture capture;
        bed.read_until(60, capture);
        CHECK(bed.truth().heart_rate.value_or(0) == doctest::Approx(beats).epsilon(0.05));
        CHECK(bed.truth().breath_rate.value_or(0) == doctest::Approx(breaths).epsilon(0.08));
    }
}

TEST_CASE("most of a beat's energy lies at 3 to 15 Hz, and some at its fundamental") {
    const Capture capture = taped({.sleeper = Sleeper::adult, .events = {{EventKind::apnea}}}, 20);
    const double ring = power_between(capture.between(10, 20), 3, 15);
    const double fundamental = power_between(capture.between(10, 20), 0.8, 1.4);
    CHECK(ring > 2 * fundamental);
    CHECK(fundamental > 0.03 * ring);
}

TEST_CASE("an apnea leaves the beats, and an arrest only noise") {
    const Capture capture = taped({.events = {{EventKind::apnea, 10, 20, 60}, {EventKind::arrest, 30, 20}}}, 50);
    CHECK(swing_of(capture.between(20, 30)) < 0.4 * swing_of(capture.between(0, 10)));
    CHECK(swing_of(capture.between(40, 50)) < 0.4 * swing_of(capture.between(20, 30)));
}

TEST_CASE("only agitation that is strong enough ends an apnea, and any shakes the mat") {
    SimulatedBed bed({.events = {{.kind = EventKind::apnea, .at = 5, .value = 60, .roused_by = Shake::strong}}});
    Capture capture;
    bed.read_until(20, capture);
    bed.set_agitator(Shake::gentle);
    bed.read_until(30, capture);
    CHECK(swing_of(capture.between(21, 30)) > 10 * swing_of(capture.between(15, 20)));
    CHECK(bed.truth().last_breath < 6);
    CHECK(bed.truth().heart_rate.value_or(0) == doctest::Approx(60).epsilon(0.06));
    bed.set_agitator(Shake::strong);
    bed.read_until(34, capture);
    CHECK(bed.truth().last_breath > 31);
}

TEST_CASE("an unplugged channel reads a rail, a constant or nothing, and the others go on") {
    const ChannelId first{Role::mat};
    const Capture capture = taped({.channels = channels_of({Role::mat, Role::mat}),
                                   .events = {{.kind = EventKind::rail, .at = 1, .duration = 1, .channel = first},
                                              {.kind = EventKind::constant, .at = 2, .duration = 1, .channel = first},
                                              {.kind = EventKind::no_data, .at = 3, .duration = 1, .channel = first}}},
                                  5);
    CHECK(std::ranges::min(capture.between(1, 2)) == 4095);
    CHECK(swing_of(capture.between(2, 3)) == 0);
    CHECK(std::ranges::all_of(capture.between(3, 4), [](float sample) { return std::isnan(sample); }));
    CHECK(capture.channels[1] == taped({.channels = channels_of({Role::mat, Role::mat})}, 5).channels[1]);
}

TEST_CASE("events repeat, and the feed ends with its script") {
    SimulatedBed bed({.events = {{EventKind::apnea, 5, 5}}, .duration = 40, .repeat_every = 20});
    Capture capture;
    bed.read_until(24, capture);
    CHECK(bed.truth().breath_rate.has_value());
    bed.read_until(29, capture);
    CHECK_FALSE(bed.truth().breath_rate.has_value());
    CHECK(bed.read_until(40, capture));
    CHECK_FALSE(bed.read_until(41, capture));
    CHECK(capture.channels[0].size() == 10'000);
}

TEST_CASE("a script that cannot be played is refused") {
    CHECK_THROWS_WITH(SimulatedBed({.events = {{EventKind::heart_rate}}}), "simulated bed: heart_rate needs a value");
    CHECK_THROWS_AS(SimulatedBed({.heart_rate = 0}), std::invalid_argument);
    CHECK_THROWS_AS(SimulatedBed({.channels = {}}), std::invalid_argument);
}

}  // namespace
}  // namespace bedwatch::sim

#include "daemon/service/panel/alarm_sounds.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <complex>
#include <numbers>
#include <vector>

using namespace bedwatch;

namespace {

constexpr double sound_rate_hz = 16'000;

std::vector<float> rendered(Sound sound, Seconds duration_s, std::size_t block = 1'000'000) {
    std::vector<float> samples(static_cast<std::size_t>(duration_s * sound_rate_hz));
    for (std::size_t at = 0; at < samples.size(); at += block) {
        service::add_sound(sound, static_cast<double>(at) / sound_rate_hz, sound_rate_hz,
                           std::span(samples).subspan(at, std::min(block, samples.size() - at)));
    }
    return samples;
}

struct Pulse {
    Seconds start;
    Seconds end;
};

std::vector<Pulse> pulses_in(const std::vector<float>& samples) {
    std::vector<Pulse> pulses;
    for (std::size_t index = 0; index < samples.size(); ++index) {
        const Seconds time = static_cast<double>(index) / sound_rate_hz;
        if (std::abs(samples[index]) > 0.01F) {
            if (pulses.empty() || time > pulses.back().end + 0.01) {
                pulses.push_back({time, time});
            }
            pulses.back().end = time;
        }
    }
    return pulses;
}

double size_at(std::span<const float> samples, double hz) {
    std::complex<double> sum;
    for (std::size_t index = 0; index < samples.size(); ++index) {
        sum += std::polar(1.0, 2 * std::numbers::pi * hz * static_cast<double>(index) / sound_rate_hz) *
               double{samples[index]};
    }
    return std::abs(sum);
}

}  // namespace

TEST_CASE("the high-priority sound is three pulses and two, twice, and then a rest") {
    const auto pulses = pulses_in(rendered(Sound::high, 5.7));
    REQUIRE(pulses.size() == 11);
    const auto gap_after = [&](std::size_t index) { return pulses[index + 1].start - pulses[index].end; };
    for (const std::size_t index : {0U, 1U, 3U, 5U, 6U, 8U}) {
        CHECK(gap_after(index) > 0.05);
        CHECK(gap_after(index) < 0.125);
    }
    CHECK(gap_after(2) > 2 * gap_after(0));
    CHECK(gap_after(7) == doctest::Approx(gap_after(2)).epsilon(0.01));
    CHECK(gap_after(4) > 0.35);
    CHECK(gap_after(9) >= 2.5);
}

TEST_CASE("an alarm's tone has four harmonics within 15 dB, and does not clip") {
    const auto samples = rendered(Sound::high, 0.15);
    for (int harmonic = 2; harmonic <= 5; ++harmonic) {
        CHECK(size_at(samples, harmonic * 698) > 0.178 * size_at(samples, 698));
    }
    CHECK(size_at(samples, 1000) < 0.01 * size_at(samples, 698));
    CHECK(std::ranges::max(samples) <= 1);
    CHECK(std::ranges::max(samples) > 0.6F);
}

TEST_CASE("the other sounds differ, and keep time with the siren") {
    for (const auto& [sound, count] : {std::pair{Sound::medium, 6U}, {Sound::fault, 4U}, {Sound::chirp, 1U}}) {
        const auto pulses = pulses_in(rendered(sound, 7.9));
        CHECK(pulses.size() == count);
        for (const Pulse& pulse : pulses) {
            CHECK(annunciate(sound, pulse.start + 0.001, 0).siren);
            CHECK(annunciate(sound, pulse.end - 0.001, 0).siren);
        }
    }
    CHECK(pulses_in(rendered(Sound::none, 2)).empty());
}

TEST_CASE("a sound does not depend on how it is cut into blocks") {
    const auto whole = rendered(Sound::fault, 4.5);
    CHECK(std::ranges::equal(whole, rendered(Sound::fault, 4.5, 777),
                             [](float left, float right) { return std::abs(left - right) < 1e-4F; }));
}

TEST_CASE("the tick is one short, quiet click") {
    std::vector<float> samples(16'000);
    service::add_tick(0, sound_rate_hz, samples);
    REQUIRE(pulses_in(samples).size() == 1);
    CHECK(pulses_in(samples)[0].end <= service::tick_length_s);
    CHECK(std::ranges::max(samples) < 0.2F);
}

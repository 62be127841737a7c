#include <doctest/doctest.h>

#include <random>

#include "tests/scenarios/breath_checks.hpp"

// Things that are not the sleeper, and must not keep the hub saying OK.
namespace bedwatch::testing::breathing {
namespace {

double percent_with_heart(const Scenario& night, Seconds from) {
    return night.percent([](const Snapshot& now) { return now.status.heart_rate.has_value(); }, from);
}

TEST_CASE("hazard 1: a wobble too slow to be recognised in time does not delay the siren of an arrest") {
    for (const double hz : {0.22, 0.35, 0.5}) {
        CAPTURE(hz);
        Scenario night({.sleeper = Sleeper::adult, .events = {{EventKind::arrest, 60}}});
        night.alter(adding([hz](Seconds time) { return 0.17F * one_breath * wave(hz, time); }));
        night.run_until(110);
        INFO(night.timeline());
        CHECK(night.first_alert() > 60);
        CHECK(night.percent(State::alert2, std::ceil(night.at(110).truth.last_beat + 14)) == 100);
    }
}

TEST_CASE("hazard 1: a fan's harmonic is not a heart's fundamental") {
    for (const int harmonic : {3, 4, 6}) {
        CAPTURE(harmonic);
        Scenario night({.sleeper = Sleeper::adult, .events = {{EventKind::empty_bed}}});
        night.alter(adding([harmonic](Seconds time) {
            return 150 * wave(0.3, time) + 25 * wave(0.3 * harmonic, time) + 10 * wave(17, time);
        }));
        night.run_until(150);
        INFO(night.timeline());
        CHECK(night.percent(State::alert2, 31) == 100);
        CHECK(percent_with_heart(night, 15) == 0);
    }
}

TEST_CASE("hazard 1: a tone that is switched off leaves no heart in the noise") {
    for (const double hz : {2.3, 2.7, 3.1}) {
        CAPTURE(hz);
        Scenario night({.events = {{EventKind::empty_bed}}}, settings_for(Sleeper::infant), {});
        night.alter(
            adding([hz](Seconds time) { return time < 60 ? 40 * wave(hz, time + 0.3 * wave(0.07, time)) : 0; }));
        night.run_until(100);
        CHECK(percent_with_heart(night, 61) == 0);
    }
}

TEST_CASE("hazard 3: a siren that thumps and sags the bed in a rhythm is neither a heart nor breathing") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        for (const double ring_hz : {6, 9}) {
            CAPTURE(static_cast<int>(sleeper));
            CAPTURE(ring_hz);
            Scenario night({.sleeper = sleeper, .events = {{EventKind::arrest, 40}}}, settings_for(sleeper),
                           {.sounder = true});
            night.alter(adding([ring_hz](Seconds time) {
                const Seconds into_pulse = std::fmod(time, 0.73);
                const float thump = 90 * static_cast<float>(std::exp(-into_pulse / 0.1)) * wave(ring_hz, into_pulse);
                return time > 53 ? thump + (std::fmod(time, 3) < 1.5 ? 0.25F * one_breath : 0) : 0;
            }));
            night.run_until(240);
            INFO(night.timeline());
            CHECK(night.percent(State::alert2, 53) == 100);
            CHECK(night.status().since_beat_s.value_or(0) > 199);
        }
    }
}

TEST_CASE("hazard 3: a sleeper who comes back under the siren is found") {
    Scenario night({.sleeper = Sleeper::adult, .events = {{EventKind::arrest, 40, 40}}}, settings_for(Sleeper::adult),
                   {.sounder = true});
    night.run_until(120);
    INFO(night.timeline());
    CHECK(night.first_siren() < 55);
    CHECK(night.percent(State::ok, 95) == 100);
    CHECK(night.heart_rate(105).right == 100);
}

TEST_CASE("hazard 4: a drifting baseline does not interrupt the siren of an apnea") {
    Scenario night({.events = {{EventKind::apnea, 40}}}, settings_for(Sleeper::infant), {});
    night.alter(adding([](Seconds time) { return 0.03F * one_breath * static_cast<float>(std::abs(time - 70)); }));
    night.run_until(120);
    INFO(night.timeline());
    CHECK(night.percent(State::alert2, 65) == 100);
}

TEST_CASE("hazard 4: the rumble of an empty room is not believed for long") {
    for (const auto& bed : {std::pair(Sleeper::infant, Role::chamber), {Sleeper::adult, Role::mat}}) {
        for (const unsigned seed : {1U, 2U, 3U}) {
            CAPTURE(name(bed.second));
            CAPTURE(seed);
            Scenario night(
                {.sleeper = bed.first, .channels = channels_of({bed.second}), .events = {{EventKind::empty_bed}}});
            std::minstd_rand random(seed);
            float rumble = 0;
            night.alter(adding(
                [&](Seconds) { return rumble = 0.998F * rumble + static_cast<float>(random() % 201) / 20 - 5; }));
            night.run_until(400);
            INFO(night.timeline());
            CHECK(night.percent(State::alert2, 90) == 100);
        }
    }
}

}  // namespace
}  // namespace bedwatch::testing::breathing

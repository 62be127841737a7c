#include <doctest/doctest.h>

#include <algorithm>
#include <numbers>
#include <random>

#include "tests/support/scenario.hpp"

using namespace bedwatch;
using namespace bedwatch::testing;

namespace {

using Noise = std::function<double(Seconds)>;

Scenario::Alteration add_to_sound(Seconds from, const Noise& noise) {
    return [=](const Channel& channel, Seconds start, std::span<float> samples) {
        for (std::size_t index = 0; channel.id.role == Role::sound && start >= from && index < samples.size();
             ++index) {
            samples[index] += static_cast<float>(noise(start + static_cast<double>(index) / channel.rate_hz));
        }
    };
}

/// Harmonics of a gliding pitch, `on_s` out of every `period_s`.
Noise voice(double pitch_hz, Seconds on_s, Seconds period_s, double level) {
    return [=](Seconds time) {
        const double cycles = pitch_hz * (time + 0.01 * std::sin(7 * time));
        double sum = 0;
        for (int harmonic = 1; harmonic * pitch_hz < 1500 && std::fmod(time, period_s) < on_s; ++harmonic) {
            sum += std::sin(2 * std::numbers::pi * harmonic * cycles) / harmonic;
        }
        return level * sum * std::sin(std::numbers::pi * std::fmod(time, period_s) / on_s);
    };
}

Noise hiss(double level) {
    return [level, random = std::minstd_rand(3)](Seconds) mutable {
        return level * (static_cast<double>(random()) / std::minstd_rand::max() - 0.5);
    };
}

/// Words of a deep voice, whose pitch slides too fast to show as spectral lines, with hisses between them.
Noise deep_talk(double level) {
    return [level, consonant = hiss(2 * level)](Seconds time) {
        const double into_word = std::fmod(time, 0.7);
        if (into_word > 0.3) {
            return into_word > 0.4 && into_word < 0.6 ? consonant(time) : 0;
        }
        const double cycles = 110 * into_word - 50 * into_word * into_word;
        const Seconds since_pulse = (cycles - std::floor(cycles)) / 100;
        return 3 * level * std::exp(-300 * since_pulse) * std::sin(2 * std::numbers::pi * 520 * since_pulse);
    };
}

Seconds siren_after_last_breath(const Scenario& night, Seconds during) {
    return night.first(State::alert2) - night.at(during).truth.last_breath;
}

}  // namespace

TEST_CASE("sound alone, and the airway sensor alone, give the rate, time an apnea and see it end") {
    for (const Role role : {Role::sound, Role::airway}) {
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::child, Sleeper::adult}) {
            Scenario night(
                {.sleeper = sleeper, .channels = channels_of({role}), .events = {{EventKind::apnea, 90, 45}}});
            night.run_until(140).pipeline().command({CommandKind::pause});
            night.run_until(165);
            INFO(std::string(name(role)), night.timeline());
            CHECK(night.first(State::ok) < 22);
            CHECK(night.first_alert() > 95);
            CHECK(night.breath_rate(45, 90).right > 90);
            CHECK(night.breath_rate(0, 90).wrong < 8);
            CHECK(std::abs(siren_after_last_breath(night, 120) - settings_for(sleeper).alarms.apnea_s[2]) < 3);
            CHECK(night.percent(State::alert2, 126, 135) == 100);
            CHECK(night.status().state == State::ok);
        }
    }
}

TEST_CASE("speech, a white-noise machine and a siren are not breaths") {
    const std::pair<std::string, Noise> noises[]{
        {"speech", voice(125, 0.9, 1.4, 0.05)},
        {"soft speech", voice(210, 0.6, 1.1, 0.01)},
        {"siren", voice(698, 0.6, 1.5, 0.1)},
        {"deep talk", deep_talk(0.05)},
        {"white noise", hiss(0.1)},
    };
    for (const auto& noise : noises) {
        Scenario night({.channels = channels_of({Role::sound}), .events = {{EventKind::apnea, 40}}},
                       settings_for(Sleeper::infant), {});
        night.alter(add_to_sound(43, noise.second));
        night.run_until(120);
        INFO(noise.first, night.timeline());
        CHECK(night.percent(State::alert2, 64) == 100);
    }
}

TEST_CASE("a microphone that is drowned out raises no obstruction beside a working mat") {
    for (const Noise& noise : {voice(125, 0.9, 1.4, 0.3), hiss(1.5)}) {
        Scenario night({.channels = channels_of({Role::mat, Role::sound})});
        night.alter(add_to_sound(60, noise));
        night.run_until(120);
        INFO(night.timeline());
        CHECK(night.first_alert() == forever);
    }
}

TEST_CASE("someone else breathing near the microphone cannot veto the mat's alarm") {
    Scenario night({.channels = channels_of({Role::mat, Role::sound}), .events = {{EventKind::apnea, 60}}},
                   settings_for(Sleeper::infant), {});
    night.alter(
        add_to_sound(58, [air = hiss(0.1)](Seconds time) { return air(time) * std::max(0.0, std::sin(2 * time)); }));
    night.run_until(120);
    INFO(night.timeline());
    CHECK(night.percent(State::alert2, 82) == 100);
}

TEST_CASE("hazard 9: a blocked airway is caught with an airflow sensor, and missed by a mat alone") {
    for (const Role second : {Role::airway, Role::sound, Role::mat}) {
        Scenario night({.channels = channels_of({Role::mat, second}), .events = {{EventKind::obstruction, 60}}});
        night.run_until(100);
        INFO(std::string(name(second)), night.timeline());
        if (second == Role::mat) {
            CHECK(night.first_alert() == forever);
        } else {
            CHECK(night.first(AlarmKind::obstruction) == doctest::Approx(72).epsilon(0.03));
            CHECK(night.percent(State::alert2, 83) == 100);
        }
    }
}

TEST_CASE("a water drop does not pass as breathing with two airway readings") {
    Scenario night({.channels = channels_of({Role::airway, Role::airway_short}),
                    .events = {{EventKind::apnea, 40}, {EventKind::droplet, 42}}});
    night.run_until(90);
    INFO(night.timeline());
    CHECK(night.percent(State::alert2, 62) == 100);
}

TEST_CASE("airway breaths under the set share of the peak do not count, until it is relearned") {
    const sim::Script script{.channels = channels_of({Role::airway}),
                             .events = {{EventKind::shallow, 40, forever, 0.15}}};
    Scenario unattended(script);
    CHECK(unattended.run_until(70).status().state == State::alert2);

    Scenario relearned(script);
    REQUIRE(relearned.run_until(43).pipeline().command({CommandKind::relearn}).accepted);
    relearned.run_until(100);
    INFO(relearned.timeline());
    CHECK(relearned.percent(State::ok, 60) == 100);
}

TEST_CASE("hazard 4: noise at the microphone or the airway never becomes breathing") {
    for (const Role role : {Role::sound, Role::airway}) {
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
            Scenario night({.sleeper = sleeper, .channels = channels_of({role}), .events = {{EventKind::empty_bed, 0}}},
                           settings_for(sleeper), {});
            CHECK(night.run_until(600).first(State::ok) == forever);
        }
    }
}

TEST_CASE("hazard 4: the room's drifting humidity is not breathing") {
    Scenario night({.channels = channels_of({Role::airway}), .events = {{EventKind::empty_bed, 0}}});
    night.alter([step = hiss(30), drift = 0.0](const Channel&, Seconds time, std::span<float> samples) mutable {
        std::ranges::for_each(samples, [&](float& sample) { sample += static_cast<float>(drift += step(time)); });
    });
    CHECK(night.run_until(180).first(State::ok) == forever);
}

TEST_CASE("the tick comes once for each breath") {
    PipelineSettings settings = settings_for(Sleeper::adult);
    settings.alarms.breath_tick = true;
    Scenario night({.sleeper = Sleeper::adult, .channels = channels_of({Role::airway, Role::mat}), .breath_rate = 15},
                   settings);
    const std::uint32_t before = night.run_until(60).pipeline().outputs().ticks;
    CHECK(night.run_until(180).pipeline().outputs().ticks - before == doctest::Approx(30).epsilon(0.1));
}

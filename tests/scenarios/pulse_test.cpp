#include <doctest/doctest.h>

#include "hal/sim/portable_math.hpp"
#include "tests/support/scenario.hpp"

using namespace bedwatch;
using namespace bedwatch::testing;

namespace {

/// A belt keeps breathing in view, so that only the heart can raise an alarm.
std::vector<sim::SimulatedChannel> belt_and(std::vector<Role> roles) {
    roles.push_back(Role::effort);
    return channels_of(roles);
}

std::vector<Role> with_axes(std::vector<Role> roles) {
    roles.insert(roles.end(), {Role::accel_x, Role::accel_y, Role::accel_z});
    return roles;
}

sim::Event on_channel(Role role, EventKind kind, Seconds at, std::optional<double> value = std::nullopt) {
    return {.kind = kind, .at = at, .value = value, .channel = ChannelId{role}};
}

bool shows_heart_rate(const Snapshot& second) { return second.status.heart_rate.has_value(); }
bool shows_breath_rate(const Snapshot& second) { return second.status.respiration_rate.has_value(); }

void check_heart_rate(const Scenario& night, Seconds from, double least_right) {
    INFO(night.timeline());
    CHECK(night.heart_rate(from).right >= least_right);
    CHECK(night.heart_rate(from).wrong <= 2);
    CHECK(night.first(AlarmKind::no_heartbeat) == forever);
}

/// For a heart that stops at `stop` and is left stopped.
void check_no_heartbeat_on_time(const Scenario& night, Seconds stop) {
    INFO(night.timeline());
    const Seconds delay = night.first(AlarmKind::no_heartbeat) - night.at(stop + 5).truth.last_beat;
    CHECK(delay > 9.8);
    CHECK(delay < 11);
    CHECK(night.percent(State::alert2, stop + 12) == 100);
    CHECK(night.percent(shows_heart_rate, stop + 6) == 0);
}

}  // namespace

TEST_CASE("each of ECG and PPG alone gives the heart rate at every age") {
    for (const Role role : {Role::ecg, Role::ppg, Role::ppg_ir, Role::ppg_red}) {
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::child, Sleeper::adult}) {
            CAPTURE(name(role));
            CAPTURE(sleeper);
            check_heart_rate(Scenario({.sleeper = sleeper, .channels = belt_and({role})}).run_until(45), 18, 100);
        }
    }
}

TEST_CASE("mains hum half the size of the R wave does not disturb the ECG") {
    for (const double hz : {49.8, 60.2}) {
        Scenario night(
            {.channels = belt_and({Role::ecg}),
             .events = {{.kind = EventKind::hum, .value = hz, .strength = 2.5, .channel = ChannelId{Role::ecg}}}});
        check_heart_rate(night.run_until(40), 12, 100);
    }
}

TEST_CASE("a stopped heart raises no_heartbeat ten seconds after the last beat, and stays raised") {
    for (const auto& roles : {std::vector{Role::ecg}, {Role::ppg}, with_axes({Role::ecg, Role::bcg, Role::ppg_ir})}) {
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
            CAPTURE(name(roles.back()));
            CAPTURE(sleeper);
            Scenario night({.sleeper = sleeper, .channels = belt_and(roles), .events = {{EventKind::asystole, 30}}});
            check_no_heartbeat_on_time(night.run_until(120), 30);
        }
    }
}

TEST_CASE("hazard 4: the pulse threshold does not sink to the noise in a long asystole") {
    for (const Role role : {Role::ecg, Role::ppg}) {
        CAPTURE(name(role));
        Scenario night({.channels = belt_and({role}), .events = {{EventKind::asystole, 30}}, .noise = 5});
        check_no_heartbeat_on_time(night.run_until(600), 30);
    }
}

TEST_CASE("hazard 8: a sudden slow heart is not discarded as implausible, however slow") {
    for (const Role role : {Role::ecg, Role::ppg}) {
        for (const double rate : {70.0, 38.0, 25.0}) {
            CAPTURE(name(role));
            CAPTURE(rate);
            Scenario night({.channels = belt_and({role}), .events = {{EventKind::heart_rate, 30, forever, rate}}});
            night.run_until(80);
            INFO(night.timeline());
            CHECK(night.first(AlarmKind::heart_rate_low) < 47);
            CHECK(night.percent(State::ok, 47) == 0);
            CHECK(night.heart_rate(55).right == 100);
        }
    }
}

TEST_CASE("a heart faster than the profile's range is still counted") {
    Scenario night({.channels = belt_and({Role::ecg}), .events = {{EventKind::heart_rate, 20, forever, 280}}});
    check_heart_rate(night.run_until(60), 40, 100);
    CHECK(night.first(AlarmKind::heart_rate_high) < 40);
}

TEST_CASE("hazard 11: a lead that comes off is a sensor fault and no asystole") {
    for (const EventKind kind : {EventKind::rail, EventKind::constant, EventKind::floating, EventKind::no_data}) {
        CAPTURE(sim::name(kind));
        Scenario night({.channels = belt_and({Role::ecg}), .events = {on_channel(Role::ecg, kind, 30)}});
        night.run_until(70);
        CHECK(night.first(AlarmKind::sensor_fault) <= 35);
        CHECK(night.first(AlarmKind::no_heartbeat) == forever);
        CHECK(night.percent(shows_heart_rate, 36) == 0);
    }
}

TEST_CASE("hazard 25: a lead that fails after the heart has stopped does not hide the asystole") {
    for (const Role role : {Role::ecg, Role::ppg}) {
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
            Scenario night({.sleeper = sleeper,
                            .channels = belt_and({role}),
                            .events = {{EventKind::asystole, 60}, on_channel(role, EventKind::no_data, 68)}});
            night.run_until(150);
            INFO(name(role), night.timeline());
            CHECK(night.percent(State::alert2, 85) == 100);
        }
    }
}

TEST_CASE("a channel drowned in noise shows no rate and is no asystole") {
    for (const Role role : {Role::ecg, Role::ppg}) {
        CAPTURE(name(role));
        Scenario night({.channels = belt_and({role}), .events = {on_channel(role, EventKind::noise, 30, 150)}});
        night.run_until(200);
        INFO(night.timeline());
        CHECK(night.first(AlarmKind::no_heartbeat) == forever);
        CHECK(night.first(AlarmKind::heartbeat_not_monitored) < 70);
        CHECK(night.percent(shows_heart_rate, 36) == 0);
    }
}

TEST_CASE("a beat seen clearly in one channel refutes the silence of another") {
    for (const auto& [silent, other] :
         {std::pair(Role::ecg, Role::ppg), {Role::ppg, Role::ecg}, {Role::ecg, Role::bcg}}) {
        const std::string_view refuting = name(other);
        CAPTURE(refuting);
        Scenario night({.channels = belt_and({silent, other}), .events = {on_channel(silent, EventKind::gain, 30, 0)}});
        check_heart_rate(night.run_until(70), 15, 95);
    }
}

TEST_CASE("a noisy channel cannot veto the asystole that a clean one sees") {
    for (const auto& [clean, noisy] : {std::pair(Role::ecg, Role::ppg), {Role::ppg, Role::ecg}}) {
        const std::string_view input = name(clean);
        CAPTURE(input);
        Scenario night({.channels = belt_and({clean, noisy}),
                        .events = {on_channel(noisy, EventKind::noise, 20, 100), {EventKind::asystole, 30}}});
        check_no_heartbeat_on_time(night.run_until(150), 30);
    }
}

TEST_CASE("hazard 7: beats that shrink to a fifth are still beats") {
    for (const Role role : {Role::ecg, Role::ppg}) {
        CAPTURE(name(role));
        Scenario night({.channels = belt_and({role}), .events = {on_channel(role, EventKind::gain, 30, 0.2)}});
        check_heart_rate(night.run_until(60), 15, 90);
    }
}

TEST_CASE("lost frames neither bend the rate nor pass as beats") {
    for (const Role role : {Role::ecg, Role::ppg}) {
        CAPTURE(name(role));
        sim::Script script{.channels = belt_and({role}), .events = {{EventKind::asystole, 60}}};
        for (Seconds at = 15; at < 100; at += 3.1) {
            script.events.push_back(
                {.kind = EventKind::no_data, .at = at, .duration = 0.5, .channel = ChannelId{role}});
        }
        Scenario night(script);
        night.run_until(100);
        INFO(night.timeline());
        CHECK(night.heart_rate(15, 59).right >= 95);
        CHECK(night.heart_rate(15, 59).wrong == 0);
        CHECK(night.first(AlarmKind::no_heartbeat) < 74);
        CHECK(night.percent(State::alert2, 74) == 100);
    }
}

TEST_CASE("an irregular heart is reported, and a regular one is not") {
    for (const Role role : {Role::ecg, Role::ppg}) {
        CAPTURE(name(role));
        PipelineSettings settings = settings_for(Sleeper::adult);
        settings.alarms.heart_irregular = true;
        Scenario night(
            {.sleeper = Sleeper::adult, .channels = belt_and({role}), .events = {{EventKind::irregular_heart, 90}}},
            settings);
        night.run_until(180);
        CHECK(night.first(AlarmKind::heart_irregular) > 90);
        CHECK(night.first(AlarmKind::heart_irregular) < 170);
    }
}

TEST_CASE("the accelerometer keeps the heart rate right while running") {
    for (const Role role : {Role::ecg, Role::bcg, Role::ppg}) {
        CAPTURE(name(role));
        Scenario run({.sleeper = Sleeper::adult,
                      .channels = channels_of(with_axes({role})),
                      .events = {{EventKind::running, 30, 60}},
                      .heart_rate = 115});
        check_heart_rate(run.run_until(120), 20, 90);
    }
}

TEST_CASE("steady rocking is not taken for the pulse of a stopped heart") {
    Scenario night(
        {.channels = belt_and(with_axes({Role::ppg})),
         .events = {{.kind = EventKind::running, .at = 20, .value = 90, .strength = 0.5}, {EventKind::asystole, 50}}});
    night.run_until(150);
    INFO(night.timeline());
    CHECK(night.first(AlarmKind::no_heartbeat) < 63);
    CHECK(night.percent(shows_heart_rate, 58) == 0);
}

TEST_CASE("two channels too noisy to count give the rate by their cross-correlation") {
    const auto right_with = [](const std::vector<Role>& roles) {
        Scenario night({.sleeper = Sleeper::adult,
                        .channels = belt_and(roles),
                        .events = {on_channel(Role::ecg, EventKind::noise, 0, 24),
                                   on_channel(Role::ppg, EventKind::noise, 0, 40),
                                   {EventKind::asystole, 90}}});
        night.run_until(150);
        CHECK(night.heart_rate(15, 89).wrong <= 3);
        CHECK(night.percent(shows_heart_rate, 95) == 0);
        return night.heart_rate(15, 89).right;
    };
    CHECK(right_with({Role::ecg}) < 30);
    CHECK(right_with({Role::ppg}) < 30);
    CHECK(right_with({Role::ecg, Role::ppg}) > 70);
}

TEST_CASE("the envelope of each worn channel gives the breathing rate, and never hides an apnea") {
    for (const Role role : {Role::ecg, Role::bcg, Role::ppg}) {
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
            CAPTURE(name(role));
            CAPTURE(sleeper);
            Scenario night(
                {.sleeper = sleeper, .channels = channels_of({role}), .events = {{EventKind::apnea, 100, 150}}});
            night.run_until(300);
            INFO(night.timeline());
            CHECK(night.breath_rate(45, 99).right >= 90);
            CHECK(night.first_alert(45) > 100);
            const Seconds deadline = night.at(110).truth.last_breath + settings_for(sleeper).alarms.apnea_s[2];
            CHECK(night.percent(State::alert2, std::ceil(deadline) + 6, 249) == 100);
            CHECK(night.percent(shows_breath_rate, 120, 249) == 0);
            CHECK(night.percent(State::ok, 285) == 100);
        }
    }
}

TEST_CASE("a swelling envelope cannot hold off the apnea that a belt sees") {
    Scenario night({.channels = belt_and({Role::ppg}), .events = {on_channel(Role::effort, EventKind::gain, 60, 0)}});
    night.run_until(90);
    CHECK(night.first(AlarmKind::apnea) < 73);
}

TEST_CASE("beats that breathing does not touch leave the hub saying that it cannot watch breathing") {
    Scenario night({.sleeper = Sleeper::adult, .channels = channels_of({Role::ecg})});
    night.alter([random = sim::Random(1, 1)](const Channel& channel, Seconds start, std::span<float> samples) mutable {
        for (std::size_t index = 0; index < samples.size(); ++index) {
            const double phase = std::fmod(start + static_cast<double>(index) / channel.rate_hz, 0.83);
            samples[index] = static_cast<float>(2000 + 500 * sim::hill(phase - 0.4, 0.03, 0.03) + 8 * random.normal());
        }
    });
    night.run_until(600);
    INFO(night.timeline());
    CHECK(night.percent(shows_heart_rate, 15) == 100);
    CHECK(night.percent(State::ok, 0) == 0);
    CHECK(night.percent(shows_breath_rate, 0) < 10);
}

#include <doctest/doctest.h>

#include "tests/support/scenario.hpp"

namespace bedwatch::testing::arming {
namespace {

using enum EventKind;

TEST_CASE("hazard 5: a switch that opens after the heart has stopped does not disarm") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        for (const Seconds later_s : {1.5, 2., 3., 4., 6., 8., 9.5}) {
            Scenario night({.sleeper = sleeper,
                            .channels = channels_of({Role::mat, Role::presence}),
                            .events = {{arrest, 60}, {empty_bed, 60 + later_s}}});
            night.run_until(150);
            INFO(later_s, night.timeline());
            CHECK(night.percent(State::alert2, 74) == 100);
        }
    }
}

TEST_CASE(
    "hazard 5: nor does one that opens after a last twitch, on a slow heart, or after the last breath on a belt") {
    const std::pair<Role, std::vector<sim::Event>> cases[]{
        {Role::mat, {{arrest, 60}, {movement, 63, 1}, {empty_bed, 66}}},
        {Role::mat, {{heart_rate, 60, forever, 50}, {arrest, 67}, {empty_bed, 68}}},
        {Role::effort, {{arrest, 60}, {empty_bed, 64}}},
        {Role::sound, {{arrest, 60}, {empty_bed, 65}}},
    };
    for (const auto& each : cases) {
        Scenario night({.channels = channels_of({each.first, Role::presence}), .events = each.second, .seed = 2});
        night.run_until(130);
        INFO(night.timeline());
        CHECK(night.percent(State::alert2, 85) == 100);
    }
}

TEST_CASE("hazard 6: a sleeper who stirs at the first step can still be lifted out") {
    Scenario night({.channels = channels_of({Role::mat, Role::presence}),
                    .events = {{apnea, 60, 14}, {movement, 73.5, 5.5}, {empty_bed, 79}},
                    .seed = 2});
    night.run_until(130);
    INFO(night.timeline());
    CHECK(night.first(State::alert0) < 74);
    CHECK(night.first_siren() == forever);
    CHECK(night.status().state == State::standby);
}

TEST_CASE("hazard 6: a sleeper who is lifted out, roughly or gently, leaves the hub in standby with only a cue") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        for (const Seconds moving_s : {0, 2, 6}) {
            for (const Seconds at : {60., 60.3, 60.7}) {
                Scenario night({.sleeper = sleeper,
                                .channels = channels_of({Role::mat, Role::presence}),
                                .events = {{movement, at - moving_s, moving_s}, {empty_bed, at}}});
                bool cued = false;
                for (Seconds time = 60; time < 120; time += 0.5) {
                    cued |= night.run_until(time).pipeline().outputs().sound == Sound::cue;
                }
                INFO(moving_s, " ", at, night.timeline());
                CHECK(night.first_alert() == forever);
                CHECK(night.percent(State::standby, 75) == 100);
                CHECK(cued);
            }
        }
    }
}

TEST_CASE("hazard 32: a mat that dies in standby is reported") {
    Scenario night({.events = {{empty_bed, 40}, {no_data, 60}}});
    night.run_until(39).pipeline().command({CommandKind::standby});
    night.run_until(70);
    CHECK(night.status().state == State::standby);
    CHECK(night.first(AlarmKind::sensor_fault) < 65);
    CHECK(night.pipeline().outputs().sound == Sound::chirp);
}

TEST_CASE("hazard 32: a restless sleeper arms the hub again, and making the bed does not") {
    for (const Seconds calm_s : {0, 2, 4, 8}) {
        sim::Script script;
        for (Seconds at = 40; at < 200; at += 4 + calm_s) {
            script.events.push_back({movement, at, 4});
        }
        Scenario night(script);
        night.run_until(41).pipeline().command({CommandKind::standby});
        night.run_until(115);
        INFO(calm_s, night.timeline());
        CHECK(night.percent(State::standby, 42, 65) == 100);
        CHECK(night.status().state != State::standby);
    }
    Scenario made({.events = {{empty_bed, 40}, {movement, 60, 40}}});
    made.run_until(39).pipeline().command({CommandKind::standby});
    CHECK(made.run_until(200).percent(State::standby, 40) == 100);
}

TEST_CASE("hazard 31: an alert outlasts any number of restarts, and ends with the cause") {
    const sim::Event causes[]{{apnea, 40, 130}, {arrest, 40, 130}, {heart_rate, 40, 130, 70}, {gasping, 40, 130}};
    for (const sim::Event& cause : causes) {
        Scenario night({.events = {cause}});
        const State before = night.run_until(80).status().state;
        for (Seconds time = 80; time <= 160; time += 20) {
            night.run_until(time).restart();
        }
        night.run_until(230);
        INFO(std::string(name(cause.kind)), night.timeline());
        CHECK(night.percent_alerting(80, 170) == 100);
        CHECK((before == State::alert1 || night.percent(State::alert2, 80, 170) == 100));
        CHECK(night.status().state == State::ok);
    }
}

TEST_CASE("hazard 31: a ladder goes on climbing after a restart") {
    Scenario night({.events = {{apnea, 40}}});
    REQUIRE(night.run_until(54).status().state == State::alert0);
    night.restart();
    CHECK(night.run_until(70).percent(State::alert2, 63) == 100);
}

TEST_CASE("hazard 31: restarts do not put off the deadline for the first breath") {
    Scenario night({.events = {{arrest, 0}}});
    for (Seconds time = 7; time < 60; time += 7) {
        night.run_until(time).restart();
    }
    CHECK(night.percent(State::alert2, 36) == 100);
}

TEST_CASE("hazard 31: a hub that restarts in standby stays there until the sleeper is back") {
    Scenario night({.events = {{empty_bed, 40, 100}}});
    night.run_until(39).pipeline().command({CommandKind::standby});
    night.run_until(50).restart();
    night.run_until(200);
    INFO(night.timeline());
    CHECK(night.first_alert() == forever);
    CHECK(night.percent(State::standby, 40, 140) == 100);
    CHECK(night.status().state == State::ok);
}

TEST_CASE("the agitator cannot be asked for without end") {
    Scenario night({});
    int accepted = 0;
    for (Seconds time = 30; time < 620; time += 10) {
        accepted += night.run_until(time).pipeline().command({CommandKind::agitate}).accepted ? 1 : 0;
    }
    CHECK(accepted == 5);
    CHECK(night.run_until(635).pipeline().command({CommandKind::agitate}).accepted);
}

}  // namespace
}  // namespace bedwatch::testing::arming

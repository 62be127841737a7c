#include <doctest/doctest.h>

#include <random>

#include "tests/scenarios/breath_checks.hpp"

namespace bedwatch::testing::breathing {
namespace {

constexpr std::array every_sleeper{Sleeper::infant, Sleeper::child, Sleeper::adult, Sleeper::classic};

/// Calm until the pause at `from`, the siren on time, and no let-up before `to`.
void check_apnea(const Scenario& night, Seconds from, Seconds to, Seconds deadline_s) {
    INFO(night.timeline());
    const Seconds last_breath = night.at(to).truth.last_breath;
    CHECK(night.first_alert() > from);
    CHECK(night.first(State::alert2) > last_breath + deadline_s - 1);
    CHECK(night.first(State::alert2) < last_breath + deadline_s + 2.5);
    CHECK(night.percent(State::alert2, std::ceil(last_breath + deadline_s + 2.5), to) == 100);
    CHECK(percent_with_rate(night, std::ceil(last_breath + deadline_s), to) == 0);
}

TEST_CASE("breathing: every sleeper is found, measured and missed on the mat, the chamber and a belt") {
    for (const Role role : {Role::mat, Role::chamber, Role::effort}) {
        for (const Sleeper sleeper : every_sleeper) {
            CAPTURE(name(role));
            CAPTURE(sleeper);
            Scenario night(
                {.sleeper = sleeper, .channels = channels_of({role}), .events = {{EventKind::apnea, 90, 45}}});
            night.run_until(170);
            CHECK(night.first(State::ok) < 14);
            CHECK(night.breath_rate(30, 90).right >= 98);
            check_apnea(night, 90, 134, settings_for(sleeper).alarms.apnea_s[2]);
            CHECK(night.first(State::ok, 135) < 150);
            CHECK(night.breath_rate(158).right + night.breath_rate(158).wrong == 100);
        }
    }
}

TEST_CASE("breathing: the whole range of each profile is measured") {
    const std::array<std::pair<Sleeper, double>, 6> cases{{{Sleeper::infant, 11},
                                                           {Sleeper::infant, 95},
                                                           {Sleeper::child, 7},
                                                           {Sleeper::child, 57},
                                                           {Sleeper::adult, 4.5},
                                                           {Sleeper::adult, 43}}};
    for (const auto& each : cases) {
        const Sleeper sleeper = each.first;
        const double rate = each.second;
        CAPTURE(rate);
        Scenario night({.sleeper = sleeper, .breath_rate = rate});
        night.run_until(200);
        INFO(night.timeline());
        CHECK(night.breath_rate(70).right >= 90);
        CHECK(night.first(AlarmKind::apnea) == forever);
        CHECK(night.first(AlarmKind::no_signs_of_life) == forever);
    }
}

TEST_CASE("breathing: classic holds inside its band, and a rhythm that leaves it has stopped") {
    for (const double rate : {28., 54.}) {
        Scenario night({.sleeper = Sleeper::classic, .breath_rate = rate});
        night.run_until(120);
        INFO(night.timeline());
        CHECK(night.first(AlarmKind::apnea) == forever);
        CHECK(night.percent(State::ok, 20) == 100);
    }
    for (const double rate : {17., 75.}) {
        Scenario night({.sleeper = Sleeper::classic, .events = {{EventKind::breath_rate, 60, forever, rate}}});
        night.run_until(120);
        INFO(night.timeline());
        CHECK(night.percent(State::alert2, 90) == 100);
        CHECK(percent_with_rate(night, 90, 120) == 0);
    }
}

TEST_CASE("breathing: shallow breaths and short pauses raise nothing") {
    Scenario night({.events = {{EventKind::shallow, 60, 60, 0.3}, {EventKind::apnea, 150, 8}}});
    night.run_until(200);
    INFO(night.timeline());
    CHECK(night.first_alert() == forever);
    CHECK(night.breath_rate(60, 145).right >= 95);
}

TEST_CASE("breathing: a sleeper who is being put down at the start is found soon after") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::child, Sleeper::adult}) {
        CAPTURE(sleeper);
        Scenario night({.sleeper = sleeper, .events = {{EventKind::movement, 0, 12}}});
        night.run_until(90);
        INFO(night.timeline());
        CHECK(night.first(State::alert2) == forever);
        CHECK(night.breath_rate(60).right >= 95);
    }
}

TEST_CASE("breathing: uneven breaths are flagged, and even ones are not") {
    PipelineSettings settings = settings_for(Sleeper::infant);
    settings.alarms.respiration_irregular = true;
    Scenario night({.events = {{EventKind::irregular_breathing, 100}}}, settings);
    night.run_until(220);
    INFO(night.timeline());
    CHECK(night.first(AlarmKind::respiration_irregular) > 100);
    CHECK(night.first(AlarmKind::respiration_irregular) < 200);
    CHECK(night.first(AlarmKind::apnea) == forever);
}

TEST_CASE("breathing: short gaps in the samples do not bend the rate") {
    sim::Script script;
    for (Seconds at = 40; at < 120; at += 9) {
        script.events.push_back({EventKind::no_data, at, 1.5});
    }
    Scenario night(script);
    night.run_until(120);
    INFO(night.timeline());
    CHECK(night.first_alert() == forever);
    CHECK(night.breath_rate(40).wrong == 0);
    CHECK(night.breath_rate(40).right >= 70);
}

TEST_CASE("breathing: a restless night of eight hours beside a fan is quiet, and its one apnea is caught") {
    constexpr Seconds morning = 8 * 3600;
    sim::Script script{.channels = {{{Role::mat}, 50}},
                       .events = {{EventKind::fan, 0, forever, 0.9, 0.5}, {EventKind::apnea, morning}}};
    for (int spell = 0; spell < 40; ++spell) {
        const Seconds at = 300 + 700 * spell;
        script.events.push_back({EventKind::turn, at, forever, std::array{-0.5, 1.5, 0.8, -1.}[spell % 4]});
        script.events.push_back({EventKind::shallow, at + 200, 60, 0.45});
        script.events.push_back({EventKind::apnea, at + 400, 7});
    }
    Scenario night(script);
    night.run_until(morning + 40);
    INFO(night.timeline());
    CHECK(night.first(AlarmKind::apnea) > morning);
    CHECK(night.percent(State::alert2, morning + 23) == 100);
    CHECK(night.breath_rate(60, morning).wrong < 5);
}

TEST_CASE("hazard 1: a fan's wobble does not hide an apnea, even while the agitator runs") {
    for (const double hz : {0.55, 0.75, 1.1}) {
        CAPTURE(hz);
        Scenario night({.events = {{EventKind::fan, 0, forever, hz}, {EventKind::apnea, 100, 70}}});
        check_apnea(night.run_until(200), 100, 169, 20);
        CHECK(night.percent(State::ok, 190) == 100);
    }
}

TEST_CASE("hazard 1: a wobble larger than the breaths raises nothing and hides no apnea") {
    Scenario night({.events = {{EventKind::fan, 0, forever, 1.25, 4}, {EventKind::apnea, 150, 50}}});
    INFO(night.run_until(200).timeline());
    night.run_until(200);
    CHECK(night.first_alert() > 150);
    CHECK(night.percent(State::alert2, 172) + night.percent(State::fault, 172) == doctest::Approx(100));
    CHECK(night.percent(State::alert2, 185) == 100);
    CHECK(night.breath_rate(100, 150).wrong == 0);
}

TEST_CASE("hazard 1: a fan that is switched off during an apnea leaves no ghost") {
    Scenario night({.events = {{EventKind::fan, 0, 130, 0.7}, {EventKind::apnea, 100, 70}}});
    check_apnea(night.run_until(170), 100, 169, 20);
}

TEST_CASE("hazard 1: an empty bed with a fan is never alive") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        for (const double hz : {0.3, 0.45, 0.7}) {
            CAPTURE(sleeper);
            CAPTURE(hz);
            Scenario night({.sleeper = sleeper,
                            .channels = {{{Role::mat}, 0, 0}},
                            .events = {{EventKind::fan, 0, forever, hz, 2}}});
            night.run_until(150);
            INFO(night.timeline());
            CHECK(night.first(State::ok) == forever);
            CHECK(night.percent(State::alert2, 32) == 100);
        }
    }
}

TEST_CASE("hazard 1: a sleeper who breathes like a metronome is not taken for a fan") {
    Scenario night({.events = {{EventKind::apnea}}});
    night.alter(adding([](Seconds time) { return time < 200 ? one_breath / 2 * wave(0.7, time) : 0; }));
    night.run_until(230);
    INFO(night.timeline());
    CHECK(night.percent(State::ok, 20, 200) == 100);
    CHECK(percent_with_rate(night, 30, 200) >= 90);
    CHECK(night.first(State::alert2) < 222);
}

TEST_CASE("hazard 1: even breathing on a pad that feels no heart is not taken for a fan") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        CAPTURE(sleeper);
        Scenario night(
            {.sleeper = sleeper, .events = {{EventKind::irregular_breathing, 0, forever, 0.02}}, .beat_size = 0});
        night.run_until(300);
        INFO(night.timeline());
        CHECK(night.percent(State::ok, 25) == 100);
    }
}

TEST_CASE("hazard 2: a strong heart that slows into the breathing band is not a breath") {
    for (const double fan : {0., 0.8}) {
        CAPTURE(fan);
        PipelineSettings settings = settings_for(Sleeper::infant);
        settings.alarms.heart_rate = {};
        Scenario night(
            {.events = {{EventKind::apnea, 80, 60, 60}, {EventKind::fan, 0, forever, 0.85, fan}}, .beat_size = 5},
            settings);
        check_apnea(night.run_until(140), 80, 139, 20);
    }
}

TEST_CASE("hazard 2: a heartbeat alone is never taken for breathing") {
    Scenario night({.events = {{EventKind::apnea}}, .heart_rate = 90, .beat_size = 5});
    night.run_until(120);
    INFO(night.timeline());
    CHECK(night.percent(State::alert2, 32) == 100);
}

TEST_CASE("hazard 3: a bed that sags and rings under the agitator shows no breath, and a real one ends the alarm") {
    Scenario night({.events = {{EventKind::apnea, 60, 60}}});
    float sag = 0;
    night.alter(adding([&](Seconds time) {
        const bool shaken = night.pipeline().outputs().agitator;
        sag += ((shaken ? one_breath : 0) - sag) / 150;
        return sag + (shaken ? 2 * one_breath * wave(1.3, time) : 0);
    }));
    check_apnea(night.run_until(145), 60, 119, 20);
    CHECK(night.first(State::ok, 120) < 132);
}

TEST_CASE("hazard 4: noise does not pass as breathing however long the pause") {
    Scenario night(
        {.events = {{EventKind::apnea, 60}, {EventKind::noise, 200, 200, 4}, {EventKind::noise, 400, forever, 8}},
         .noise = 5});
    check_apnea(night.run_until(900), 60, 900, 20);
}

TEST_CASE("hazard 4: breathing that fades away is not followed down into the noise") {
    sim::Script script{.noise = 5};
    for (int stage = 0; stage < 12; ++stage) {
        script.events.push_back({EventKind::shallow, 60. + 20 * stage, 20, std::pow(0.7, stage + 1)});
    }
    script.events.push_back({EventKind::apnea, 300});
    Scenario night(script);
    night.run_until(360);
    INFO(night.timeline());
    CHECK(night.first(AlarmKind::weak_signal) < night.first(AlarmKind::apnea));
    CHECK(night.percent(State::alert2, 280) == 100);
}

TEST_CASE("hazard 7: after a turn the breaths are learned again, smaller, larger or upside down") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        for (const double gain : {-0.5, -0.12, 4.}) {
            CAPTURE(sleeper);
            CAPTURE(gain);
            Scenario night(
                {.sleeper = sleeper, .events = {{EventKind::turn, 80, forever, gain}, {EventKind::apnea, 200}}});
            night.run_until(250);
            INFO(night.timeline());
            // An eighth is under the threshold, so a first alert may come before it has been learned.
            CHECK(night.first_alert(std::abs(gain) < 0.2 ? 125 : 0) > 200);
            CHECK(night.breath_rate(140, 200).right >= 95);
            CHECK(night.percent(State::alert2, 236) == 100);
        }
    }
}

TEST_CASE("hazard 7: a signal that shrinks with no movement is reported weak before the alarm") {
    Scenario night({.events = {{EventKind::gain, 80, forever, 0.12}}});
    night.run_until(120);
    INFO(night.timeline());
    CHECK(night.first(AlarmKind::weak_signal) < night.first(AlarmKind::apnea));
}

TEST_CASE("hazard 7: pads of opposite polarity do not cancel, and a pad with only noise has no say") {
    Scenario night({.channels = {{{Role::mat, 1}, 0, 1}, {{Role::mat, 2}, 0, -1}, {{Role::mat, 3}, 0, 0}},
                    .events = {{.kind = EventKind::noise, .value = 60, .channel = ChannelId{Role::mat, 3}},
                               {EventKind::apnea, 90, 45}}});
    check_apnea(night.run_until(135), 90, 134, 20);
    CHECK(night.breath_rate(30, 90).right >= 98);
}

TEST_CASE("hazard 8: two bumps for each breath do not double the rate") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::child, Sleeper::adult}) {
        for (const double bump : {0.5, 0.8, 1.}) {
            CAPTURE(sleeper);
            CAPTURE(bump);
            Scenario night({.sleeper = sleeper, .second_bump = bump});
            night.run_until(180);
            CHECK(night.breath_rate(40).right >= 90);
            CHECK(night.breath_rate(40).wrong <= 2);
        }
    }
}

TEST_CASE("hazard 8: the rate follows a real doubling and a real halving") {
    for (const auto& [before, after] : {std::pair(30., 60.), std::pair(60., 30.)}) {
        Scenario night({.events = {{EventKind::breath_rate, 80, forever, after}}, .breath_rate = before});
        night.run_until(160);
        CHECK(night.breath_rate(122).right == 100);
        CHECK(night.first_alert() == forever);
    }
}

}  // namespace
}  // namespace bedwatch::testing::breathing

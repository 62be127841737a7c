#include <doctest/doctest.h>

#include "tests/pipeline/alarms/desk.hpp"

using namespace bedwatch;
using namespace bedwatch::testing;

TEST_CASE("each profile climbs its ladder from the last breath") {
    for (const Profile profile : {Profile::infant, Profile::child, Profile::adult, Profile::classic}) {
        const Ladder steps = defaults_for(profile).alarms.apnea_s;
        Desk desk(defaults_for(profile));
        CHECK(desk.wait(10).state() == State::ok);
        desk.breathing = false;
        CHECK(near(desk.wait_for(State::alert0), steps[0]));
        CHECK(desk.outputs().agitation == Agitation::gentle);
        CHECK(desk.siren_s == 0);
        CHECK(near(desk.wait_for(State::alert1), steps[1] - steps[0]));
        CHECK(desk.outputs().agitation == Agitation::strong);
        CHECK(desk.outputs().sound == Sound::medium);
        CHECK(desk.outputs().alarm_light);
        CHECK(near(desk.wait_for(State::alert2), steps[2] - steps[1]));
        CHECK(desk.outputs().siren);
        CHECK_FALSE(desk.outputs().ok_light);
    }
}

TEST_CASE("the siren sounds until its cause ends, and the alarm is listed until acknowledged") {
    Desk desk;
    desk.wait(5).breathing = false;
    desk.wait_for(State::alert2);
    desk.siren_s = 0;
    CHECK(near(desk.wait(600).siren_s, 600));
    desk.breathing = true;
    CHECK(desk.wait(0.1).state() == State::ok);
    CHECK_FALSE(desk.outputs().siren);
    const Alarm ended = desk.wait(600).alarm(AlarmKind::apnea).value();
    CHECK_FALSE(ended.active);
    CHECK(ended.level == 2);
    desk.command(CommandKind::acknowledge);
    CHECK(desk.status().alarms.empty());

    std::vector<AlarmChange> changes;
    while (const auto event = desk.controller.take_event()) {
        CHECK(event->alarm.id == ended.id);
        changes.push_back(event->change);
    }
    using enum AlarmChange;
    CHECK(changes == std::vector{start, change, change, end, acknowledge});
}

TEST_CASE("a heartbeat that stops with breathing sounds the siren at 10 s in every profile") {
    for (const Profile profile : {Profile::infant, Profile::child, Profile::adult, Profile::classic}) {
        Desk desk(defaults_for(profile));
        desk.wait(10);
        desk.breathing = desk.beating = false;
        CHECK(near(desk.wait_for(State::alert2), 10));
        desk.findings.heart.in_sight = false;
        CHECK(desk.wait(5).active(AlarmKind::no_signs_of_life));
    }
}

TEST_CASE("after an arrest, beats alone do not end the siren") {
    Desk desk(defaults_for(Profile::adult));
    desk.wait(10);
    desk.breathing = desk.beating = false;
    desk.wait(12).beating = true;
    CHECK(desk.wait_for(State::ok, 30) == 30);
    CHECK(desk.state() == State::alert2);
    desk.breathing = true;
    CHECK(desk.wait(0.1).state() == State::ok);
}

TEST_CASE("a mat that loses the heartbeat while breathing goes on gives only a notice") {
    Desk desk(defaults_for(Profile::adult));
    desk.wait(10).beating = false;
    CHECK(desk.wait(60).state() == State::ok);
    CHECK(desk.active(AlarmKind::heartbeat_not_monitored));
    desk.breathing = false;
    CHECK(near(desk.wait_for(State::alert2), 30));
}

TEST_CASE("an ECG that loses the heartbeat sounds the siren, which outlives the lead") {
    Desk desk;
    desk.findings.pulse_in_sight = true;
    desk.wait(10).beating = false;
    CHECK(near(desk.wait_for(State::alert2), 10));
    desk.findings.pulse_in_sight = desk.findings.heart.in_sight = false;
    CHECK(desk.wait(30).active(AlarmKind::no_heartbeat));
}

TEST_CASE("in classic the heartbeat has the ladder too") {
    Desk desk(defaults_for(Profile::classic));
    desk.wait(10).beating = false;
    CHECK(near(desk.wait_for(State::alert0), 2));
    CHECK(near(desk.wait_for(State::alert1), 3));
    CHECK(near(desk.wait_for(State::alert2), 5));
}

TEST_CASE("starting for 30 s is ALERT2, and a heartbeat alone is never OK") {
    for (const bool beating : {false, true}) {
        Desk desk;
        desk.breathing = false;
        desk.beating = beating;
        CHECK(desk.wait(29.9).state() == State::starting);
        CHECK(desk.wait(0.2).state() == State::alert2);
        CHECK(desk.active(beating ? AlarmKind::apnea : AlarmKind::no_signs_of_life));
        desk.unplug(true);
        CHECK(desk.wait(10).state() == State::alert2);
    }
}

TEST_CASE("with no sensor the hub is in FAULT at once") {
    Desk desk;
    desk.findings = {};
    CHECK(desk.wait(0.01).state() == State::fault);
    CHECK(desk.outputs().sound == Sound::fault);
    CHECK(desk.wait(300).state() == State::fault);
}

TEST_CASE("hazard 11: a fault neither lowers nor delays an alert that is running") {
    Desk desk;
    desk.wait(10).breathing = false;
    desk.wait(13).unplug(true);
    CHECK(desk.wait(1).state() == State::alert0);
    CHECK(near(desk.wait_for(State::alert2), 6));
}

TEST_CASE("hazard 11: FAULT lasts until a breath is seen, and the gap is no apnea") {
    Desk desk;
    desk.wait(10).unplug(true);
    desk.breathing = false;
    CHECK(desk.wait(60).state() == State::fault);
    desk.unplug(false);
    CHECK(desk.wait(8).state() == State::fault);
    SUBCASE("breathing is found") {
        desk.breathing = true;
        CHECK(desk.wait(0.1).state() == State::ok);
        CHECK_FALSE(desk.alarm(AlarmKind::apnea));
    }
    SUBCASE("it is not") { CHECK(near(desk.wait_for(State::alert2), 4)); }
}

TEST_CASE("a short gap in the data does not count towards a pause") {
    Desk desk;
    desk.wait(10).breathing = false;
    desk.wait(2).findings.breathing.in_sight = false;
    desk.wait(2).findings.breathing.in_sight = true;
    CHECK(near(desk.wait_for(State::alert0), 10));
}

TEST_CASE("movement is a sign of life, but not for ever, and not under the siren") {
    Desk desk;
    desk.wait(10).breathing = false;
    SUBCASE("endless") {
        desk.moving = true;
        CHECK(near(desk.wait_for(State::fault), 90));
        CHECK(desk.active(AlarmKind::breathing_not_monitored));
    }
    SUBCASE("in fits, with no breath between them") {
        while (desk.now() < 101) {
            desk.moving = !desk.moving;
            desk.wait(desk.moving ? 1 : 9);
        }
        CHECK(desk.state() == State::fault);
    }
    SUBCASE("under the siren") {
        desk.wait_for(State::alert2);
        desk.moving = true;
        CHECK(desk.wait(20).state() == State::alert2);
    }
}

TEST_CASE("hazard 9: effort without airflow climbs the ladder as obstruction") {
    Desk desk;
    desk.findings.airflow = desk.findings.breathing;
    desk.flowing = true;
    desk.wait(10).flowing = false;
    CHECK(near(desk.wait_for(State::alert2), 20));
    CHECK(desk.active(AlarmKind::obstruction));
    CHECK_FALSE(desk.alarm(AlarmKind::apnea));
    CHECK_FALSE(desk.status().respiration_rate);
}

TEST_CASE("repeated rousings escalate although each one worked") {
    Desk desk;
    std::vector<State> after;
    for (int pause = 0; pause < 5; ++pause) {
        desk.wait(20).breathing = false;
        desk.wait(13).breathing = true;
        after.push_back(desk.wait(5).state());
    }
    CHECK(after == std::vector{State::ok, State::ok, State::alert1, State::alert1, State::alert2});
    CHECK(desk.outputs().agitation == Agitation::off);
    desk.command(CommandKind::acknowledge);
    CHECK(desk.state() == State::ok);
}

TEST_CASE("hazards 3 and 14: the agitator leaves listening gaps and gives up after two minutes") {
    Desk desk;
    desk.wait(5).breathing = false;
    desk.wait_for(State::alert2);
    desk.agitator_s = 0;
    CHECK(desk.wait(65).agitator_s == doctest::Approx(15).epsilon(0.02));
    desk.wait(50).agitator_s = 0;
    CHECK(desk.wait(300).agitator_s == 0);
}

TEST_CASE("a rate alarms after its delay, with light and sound but no agitation") {
    Desk desk;
    desk.wait(5).heart_rate = 70;
    desk.wait(4).heart_rate = 120;
    desk.wait(0.1).heart_rate = 70;
    CHECK(near(desk.wait_for(State::alert1), 5));
    CHECK(desk.active(AlarmKind::heart_rate_low));
    CHECK(desk.wait(20).agitator_s == 0);
    CHECK(desk.siren_s > 0);
}

TEST_CASE("every limit and warning raises its own alarm") {
    PipelineSettings settings = defaults_for(Profile::infant);
    AlarmSettings& alarms = settings.alarms;
    alarms.temperature_c = {35, 38};
    alarms.systolic_mmhg = {60, 120};
    alarms.relative_cardiac_output.low = 0.6;
    alarms.seizure = alarms.prone = true;
    using enum AlarmKind;
    const std::pair<AlarmKind, void (*)(Desk&)> cases[]{
        {heart_rate_high, [](Desk& desk) { desk.heart_rate = 230; }},
        {respiration_low, [](Desk& desk) { desk.breath_rate = 12; }},
        {respiration_high, [](Desk& desk) { desk.breath_rate = 95; }},
        {heart_irregular, [](Desk& desk) { desk.findings.heart.irregular = true; }},
        {respiration_irregular, [](Desk& desk) { desk.findings.breathing.irregular = true; }},
        {seizure, [](Desk& desk) { desk.findings.breathing.shaking = true; }},
        {weak_signal, [](Desk& desk) { desk.findings.breathing.weak = true; }},
        {spo2_low, [](Desk& desk) { desk.findings.measures.spo2 = 80; }},
        {temperature_low, [](Desk& desk) { desk.findings.measures.temperature_c = 34; }},
        {temperature_high, [](Desk& desk) { desk.findings.measures.temperature_c = 39; }},
        {pressure_low, [](Desk& desk) { desk.findings.measures.systolic_estimate_mmhg = 50; }},
        {pressure_high, [](Desk& desk) { desk.findings.measures.systolic_estimate_mmhg = 130; }},
        {cardiac_output_low, [](Desk& desk) { desk.findings.measures.relative_cardiac_output = 0.5F; }},
        {prone, [](Desk& desk) { desk.findings.measures.posture = Posture::prone; }},
        {link_lost, [](Desk& desk) { desk.controller.set_surroundings({.link_lost = true}); }},
        {storage_fault, [](Desk& desk) { desk.controller.set_surroundings({.storage_fault = true}); }},
        {output_fault, [](Desk& desk) { desk.controller.set_surroundings({.output_fault = true}); }},
        {battery_low, [](Desk& desk) { desk.controller.set_surroundings({.power = {.battery_percent = 10}}); }},
    };
    for (const auto& each : cases) {
        const AlarmKind kind = each.first;
        INFO(std::string(name(kind)));
        Desk desk(settings);
        each.second(desk);
        CHECK(desk.wait(40).active(kind));
        CHECK(desk.status().alarms.size() == 1);
    }
}

TEST_CASE("an irregular rhythm is only listed, unless set to sound") {
    for (const int level : {0, 1}) {
        PipelineSettings settings = defaults_for(Profile::infant);
        settings.alarms.heart_irregular = level;
        Desk desk(settings);
        desk.findings.heart.irregular = true;
        CHECK(desk.wait(40).state() == (level == 0 ? State::ok : State::alert1));
        CHECK((desk.siren_s > 0) == (level == 1));
    }
}

TEST_CASE("mains loss chirps until acknowledged and leaves the state alone") {
    Desk desk;
    desk.controller.set_surroundings({.power = {.on_mains = false}});
    CHECK(desk.wait(90).state() == State::ok);
    CHECK(desk.siren_s == doctest::Approx(0.3).epsilon(0.05));
    desk.command(CommandKind::acknowledge);
    desk.siren_s = 0;
    CHECK(desk.wait(90).siren_s == 0);
    CHECK(desk.active(AlarmKind::on_battery));
}

TEST_CASE("hazard 24: the status lists every alarm, the gravest first") {
    Desk desk;
    desk.controller.set_surroundings({.power = {.on_mains = false}});
    desk.wait(5).heart_rate = 60;
    desk.breathing = false;
    std::vector<AlarmKind> kinds;
    for (const Alarm& alarm : desk.wait(21).status().alarms) {
        kinds.push_back(alarm.kind);
    }
    CHECK(kinds == std::vector{AlarmKind::apnea, AlarmKind::heart_rate_low, AlarmKind::on_battery});
}

TEST_CASE("new limits apply to a pause that is under way") {
    Desk desk;
    desk.wait(5).breathing = false;
    AlarmSettings sooner = defaults_for(Profile::infant).alarms;
    sooner.apnea_s = {6, 7, 8};
    desk.wait(4).controller.set_settings(sooner);
    CHECK(near(desk.wait_for(State::alert2), 4));
}

TEST_CASE("hazard 16: the alive line toggles twice a second") {
    Desk desk;
    int toggles = 0;
    for (bool last = desk.wait(0.1).outputs().alive; desk.now() < 10.1;) {
        toggles += std::exchange(last, desk.wait(0.1).outputs().alive) != desk.outputs().alive ? 1 : 0;
    }
    CHECK(toggles == 20);
}

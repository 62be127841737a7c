#include <doctest/doctest.h>

#include <vector>

#include "tests/pipeline/alarms/alarm_rig.hpp"

using namespace bedwatch;
using namespace bedwatch::testing;

TEST_CASE("each profile climbs its ladder from the last breath") {
    for (const Profile profile : {Profile::infant, Profile::child, Profile::adult, Profile::classic}) {
        const Ladder steps = defaults_for(profile).alarms.apnea_s;
        AlarmRig rig(defaults_for(profile));
        CHECK(rig.wait(10).state() == State::ok);
        rig.breathing = false;
        CHECK(near(rig.wait_for(State::alert0), steps[0]));
        CHECK(rig.outputs().agitation == Agitation::gentle);
        CHECK(rig.siren_s == 0);
        CHECK(near(rig.wait_for(State::alert1), steps[1] - steps[0]));
        CHECK(rig.outputs().agitation == Agitation::strong);
        CHECK(rig.outputs().sound == Sound::medium);
        CHECK(rig.outputs().alarm_light);
        CHECK(near(rig.wait_for(State::alert2), steps[2] - steps[1]));
        CHECK(rig.outputs().siren);
        CHECK_FALSE(rig.outputs().ok_light);
    }
}

TEST_CASE("the siren sounds until its cause ends, and the alarm is listed until acknowledged") {
    AlarmRig rig;
    rig.wait(5).breathing = false;
    rig.wait_for(State::alert2);
    rig.siren_s = 0;
    CHECK(near(rig.wait(600).siren_s, 600));
    rig.breathing = true;
    CHECK(near(rig.wait_for(State::ok), 2.5));
    CHECK_FALSE(rig.outputs().siren);
    const Alarm ended = rig.wait(600).alarm(AlarmKind::apnea).value();
    CHECK_FALSE(ended.active);
    CHECK(ended.level == 2);
    rig.command(CommandKind::acknowledge);
    CHECK(rig.status().alarms.empty());

    std::vector<AlarmChange> changes;
    while (const auto event = rig.controller.take_event()) {
        CHECK(event->alarm.id == ended.id);
        changes.push_back(event->change);
    }
    using enum AlarmChange;
    CHECK(changes == std::vector{start, change, change, end, acknowledge});
}

TEST_CASE("a heartbeat that stops with breathing sounds the siren at 10 s in every profile") {
    for (const Profile profile : {Profile::infant, Profile::child, Profile::adult, Profile::classic}) {
        AlarmRig rig(defaults_for(profile));
        rig.wait(10);
        rig.breathing = rig.beating = false;
        CHECK(near(rig.wait_for(State::alert2), 10));
        rig.vitals.heart.status = SourceStatus::searching;
        CHECK(rig.wait(5).active(AlarmKind::no_signs_of_life));
    }
}

TEST_CASE("after an arrest, beats alone do not end the siren") {
    AlarmRig rig(defaults_for(Profile::adult));
    rig.wait(10);
    rig.breathing = rig.beating = false;
    rig.wait(12).beating = true;
    CHECK(rig.wait_for(State::ok, 30) == 30);
    CHECK(rig.state() == State::alert2);
    rig.breathing = true;
    CHECK(near(rig.wait_for(State::ok), 4));
}

TEST_CASE("a mat whose heartbeat falls silent while breathing goes on sounds the siren at 20 s") {
    AlarmRig rig;
    rig.wait(10).beating = false;
    CHECK(near(rig.wait_for(State::alert2), 20));
    CHECK(rig.active(AlarmKind::no_heartbeat));
    rig.beating = true;
    CHECK(rig.wait(0.1).state() == State::ok);
}

TEST_CASE("a first breath quiets ALERT1, movement does not, and neither gives OK") {
    AlarmRig rig;
    rig.wait(10).breathing = false;
    rig.wait_for(State::alert1);
    rig.moving = true;
    CHECK(rig.wait(10).state() == State::alert1);
    CHECK(rig.outputs().agitation == Agitation::off);
    rig.moving = false;
    rig.breathing = true;
    rig.wait(0.5).breathing = false;
    CHECK(rig.wait(5).state() == State::alert0);
    CHECK(near(rig.wait_for(State::alert1), 10));
}

TEST_CASE("a mat that loses track of the heartbeat while breathing goes on gives only a notice") {
    AlarmRig rig(defaults_for(Profile::adult));
    rig.wait(10).vitals.heart.status = SourceStatus::searching;
    CHECK(rig.wait(60).state() == State::ok);
    CHECK(rig.active(AlarmKind::heartbeat_not_monitored));
    rig.breathing = false;
    CHECK(near(rig.wait_for(State::alert2), 30));
}

TEST_CASE("an ECG that loses the heartbeat sounds the siren, which outlives the lead") {
    AlarmRig rig;
    rig.vitals.pulse = SourceStatus::following;
    rig.wait(10).beating = false;
    CHECK(near(rig.wait_for(State::alert2), 10));
    rig.vitals.pulse = rig.vitals.heart.status = SourceStatus::failed;
    CHECK(rig.wait(30).active(AlarmKind::no_heartbeat));
}

TEST_CASE("in classic the heartbeat has the ladder too") {
    AlarmRig rig(defaults_for(Profile::classic));
    rig.wait(10).beating = false;
    CHECK(near(rig.wait_for(State::alert0), 2));
    CHECK(near(rig.wait_for(State::alert1), 3));
    CHECK(near(rig.wait_for(State::alert2), 5));
}

TEST_CASE("starting for 30 s is ALERT2, and a heartbeat alone is never OK") {
    for (const bool beating : {false, true}) {
        AlarmRig rig;
        rig.breathing = false;
        rig.beating = beating;
        CHECK(rig.wait(29.9).state() == State::starting);
        CHECK(rig.wait(0.2).state() == State::alert2);
        CHECK(rig.active(beating ? AlarmKind::apnea : AlarmKind::no_signs_of_life));
        rig.unplug(true);
        CHECK(rig.wait(10).state() == State::alert2);
    }
}

TEST_CASE("with no sensor the hub is in FAULT at once") {
    AlarmRig rig;
    rig.vitals = {};
    CHECK(rig.wait(0.01).state() == State::fault);
    CHECK(rig.outputs().sound == Sound::fault);
    CHECK(rig.wait(300).state() == State::fault);
}

TEST_CASE("hazard 11: a fault neither lowers nor delays an alert that is running") {
    AlarmRig rig;
    rig.wait(10).breathing = false;
    rig.wait(13).unplug(true);
    CHECK(rig.wait(1).state() == State::alert0);
    CHECK(near(rig.wait_for(State::alert2), 6));
}

TEST_CASE("hazard 11: FAULT lasts until a breath is seen, and the gap is no apnea") {
    AlarmRig rig;
    rig.wait(10).unplug(true);
    rig.breathing = false;
    CHECK(rig.wait(60).state() == State::fault);
    rig.unplug(false);
    CHECK(rig.wait(8).state() == State::fault);
    SUBCASE("breathing is found") {
        rig.breathing = true;
        CHECK(rig.wait(0.1).state() == State::ok);
        CHECK_FALSE(rig.alarm(AlarmKind::apnea));
    }
    SUBCASE("it is not") { CHECK(near(rig.wait_for(State::alert2), 4)); }
}

TEST_CASE("a short gap in the data does not put off the ladder") {
    AlarmRig rig;
    rig.wait(10).breathing = false;
    rig.wait(2).vitals.breathing.status = SourceStatus::obscured;
    rig.wait(2).vitals.breathing.status = SourceStatus::following;
    CHECK(near(rig.wait_for(State::alert0), 8));
}

TEST_CASE("movement is a sign of life, but not for ever, and not under the siren") {
    AlarmRig rig;
    rig.wait(10).breathing = false;
    SUBCASE("endless") {
        rig.moving = true;
        CHECK(near(rig.wait_for(State::fault), 90));
        CHECK(rig.active(AlarmKind::breathing_not_monitored));
    }
    SUBCASE("in fits, with no breath between them") {
        while (rig.now() < 101) {
            rig.moving = !rig.moving;
            rig.wait(rig.moving ? 1 : 9);
        }
        CHECK(rig.active(AlarmKind::breathing_not_monitored));
        CHECK(rig.outputs().sound == Sound::fault);
    }
    SUBCASE("under the siren") {
        rig.wait_for(State::alert2);
        rig.moving = true;
        CHECK(rig.wait(20).state() == State::alert2);
    }
}

TEST_CASE("hazard 9: effort without airflow climbs the ladder as obstruction") {
    AlarmRig rig;
    rig.vitals.airflow = rig.vitals.breathing;
    rig.flowing = true;
    rig.wait(10).flowing = false;
    CHECK(near(rig.wait_for(State::alert2), 20));
    CHECK(rig.active(AlarmKind::obstruction));
    CHECK_FALSE(rig.alarm(AlarmKind::apnea));
    CHECK_FALSE(rig.status().respiration_rate);
}

TEST_CASE("repeated rousings escalate although each one worked") {
    AlarmRig rig;
    std::vector<State> after;
    for (int pause = 0; pause < 5; ++pause) {
        rig.wait(20).breathing = false;
        rig.wait(13).breathing = true;
        after.push_back(rig.wait(5).state());
    }
    CHECK(after == std::vector{State::ok, State::ok, State::alert1, State::alert1, State::alert2});
    CHECK(rig.outputs().agitation == Agitation::off);
    rig.command(CommandKind::acknowledge);
    CHECK(rig.state() == State::ok);
}

TEST_CASE("an adult's repeated pauses are only listed") {
    AlarmRig rig(defaults_for(Profile::adult));
    for (int pause = 0; pause < 6; ++pause) {
        rig.wait(20).breathing = false;
        rig.wait(22).breathing = true;
    }
    CHECK(rig.wait(10).active(AlarmKind::repeated_apnea));
    CHECK(rig.siren_s == 0);
}

TEST_CASE("hazards 3 and 14: the agitator leaves listening gaps and gives up after two minutes") {
    AlarmRig rig;
    rig.wait(5).breathing = false;
    rig.wait_for(State::alert2);
    rig.agitator_s = 0;
    CHECK(rig.wait(65).agitator_s == doctest::Approx(15).epsilon(0.02));
    rig.wait(50).agitator_s = 0;
    CHECK(rig.wait(300).agitator_s == 0);
}

TEST_CASE("a rate alarms after its delay, with light and sound but no agitation") {
    AlarmRig rig;
    rig.wait(5).heart_rate = 70;
    rig.wait(4).heart_rate = 120;
    rig.wait(0.1).heart_rate = 70;
    CHECK(near(rig.wait_for(State::alert1), 5));
    CHECK(rig.active(AlarmKind::heart_rate_low));
    CHECK(rig.wait(20).agitator_s == 0);
    CHECK(rig.siren_s > 0);
}

TEST_CASE("every limit and warning raises its own alarm") {
    PipelineSettings settings = defaults_for(Profile::infant);
    AlarmSettings& alarms = settings.alarms;
    alarms.temperature_c = {35, 38};
    alarms.systolic_mmhg = {60, 120};
    alarms.relative_cardiac_output.low = 0.6;
    alarms.seizure = alarms.prone = true;
    using enum AlarmKind;
    const std::pair<AlarmKind, void (*)(AlarmRig&)> cases[]{
        {heart_rate_low, [](AlarmRig& rig) { rig.heart_rate = 70; }},
        {heart_rate_high, [](AlarmRig& rig) { rig.heart_rate = 230; }},
        {respiration_low, [](AlarmRig& rig) { rig.breath_rate = 12; }},
        {respiration_high, [](AlarmRig& rig) { rig.breath_rate = 95; }},
        {heart_irregular, [](AlarmRig& rig) { rig.vitals.heart.irregular = true; }},
        {respiration_irregular, [](AlarmRig& rig) { rig.vitals.breathing.irregular = true; }},
        {seizure, [](AlarmRig& rig) { rig.vitals.shaking = true; }},
        {weak_signal, [](AlarmRig& rig) { rig.vitals.breathing.weak = true; }},
        {spo2_low, [](AlarmRig& rig) { rig.vitals.measures.spo2 = 80; }},
        {temperature_low, [](AlarmRig& rig) { rig.vitals.measures.temperature_c = 34; }},
        {temperature_high, [](AlarmRig& rig) { rig.vitals.measures.temperature_c = 39; }},
        {pressure_low, [](AlarmRig& rig) { rig.vitals.measures.systolic_estimate_mmhg = 50; }},
        {pressure_high, [](AlarmRig& rig) { rig.vitals.measures.systolic_estimate_mmhg = 130; }},
        {cardiac_output_low, [](AlarmRig& rig) { rig.vitals.measures.relative_cardiac_output = 0.5F; }},
        {prone, [](AlarmRig& rig) { rig.vitals.measures.posture = Posture::prone; }},
        {link_lost, [](AlarmRig& rig) { rig.controller.set_surroundings({.link_lost = true}); }},
        {messages_refused, [](AlarmRig& rig) { rig.controller.set_surroundings({.messages_refused = true}); }},
        {name_clash, [](AlarmRig& rig) { rig.controller.set_surroundings({.name_clash = true}); }},
        {storage_fault, [](AlarmRig& rig) { rig.controller.set_surroundings({.storage_fault = true}); }},
        {output_fault, [](AlarmRig& rig) { rig.controller.set_surroundings({.output_fault = true}); }},
        {battery_low, [](AlarmRig& rig) { rig.controller.set_surroundings({.power = {.battery_percent = 10}}); }},
    };
    for (const auto& each : cases) {
        const AlarmKind kind = each.first;
        INFO(std::string(name(kind)));
        AlarmRig rig(settings);
        rig.vitals.measures.systolic_estimate_mmhg = 80;
        each.second(rig);
        CHECK(rig.wait(40).active(kind));
        CHECK(rig.status().alarms.size() == 1);
    }
}

TEST_CASE("an irregular rhythm is only listed, unless set to sound") {
    for (const int level : {0, 1}) {
        PipelineSettings settings = defaults_for(Profile::infant);
        settings.alarms.heart_irregular = level;
        AlarmRig rig(settings);
        rig.vitals.heart.irregular = true;
        CHECK(rig.wait(40).state() == (level == 0 ? State::ok : State::alert1));
        CHECK((rig.siren_s > 0) == (level == 1));
    }
}

TEST_CASE("mains loss chirps until acknowledged and leaves the state alone") {
    AlarmRig rig;
    rig.controller.set_surroundings({.power = {.on_mains = false}});
    CHECK(rig.wait(90).state() == State::ok);
    CHECK(rig.siren_s == doctest::Approx(0.3).epsilon(0.05));
    rig.command(CommandKind::acknowledge);
    rig.siren_s = 0;
    CHECK(rig.wait(90).siren_s == 0);
    CHECK(rig.active(AlarmKind::on_battery));
}

TEST_CASE("hazard 24: the status lists every alarm, the gravest first") {
    AlarmRig rig;
    rig.controller.set_surroundings({.power = {.on_mains = false}});
    rig.wait(5).heart_rate = 60;
    rig.breathing = false;
    std::vector<AlarmKind> kinds;
    for (const Alarm& alarm : rig.wait(21).status().alarms) {
        kinds.push_back(alarm.kind);
    }
    CHECK(kinds == std::vector{AlarmKind::apnea, AlarmKind::heart_rate_low, AlarmKind::on_battery});
}

TEST_CASE("new limits apply to a pause that is under way") {
    AlarmRig rig;
    rig.wait(5).breathing = false;
    AlarmSettings sooner = defaults_for(Profile::infant).alarms;
    sooner.apnea_s = {6, 7, 8};
    rig.wait(4).controller.set_settings(sooner);
    CHECK(near(rig.wait_for(State::alert2), 4));
}

TEST_CASE("hazard 16: the alive line toggles twice a second") {
    AlarmRig rig;
    int toggles = 0;
    for (bool last = rig.wait(0.1).outputs().alive; rig.now() < 10.1;) {
        toggles += std::exchange(last, rig.wait(0.1).outputs().alive) != rig.outputs().alive ? 1 : 0;
    }
    CHECK(toggles == 20);
}

#include <doctest/doctest.h>

#include <algorithm>
#include <vector>

#include "tests/pipeline/alarms/alarm_rig.hpp"

using namespace bedwatch;
using namespace bedwatch::testing;

namespace {

void bring_to(AlarmRig& rig, State state) {
    rig.breathing = state != State::starting;
    rig.wait(5);
    if (state == State::standby) {
        rig.command(CommandKind::standby);
    }
    rig.unplug(state == State::fault);
    rig.breathing = state == State::ok;
    rig.wait_for(state);
    REQUIRE(rig.state() == state);
}

void press(AlarmRig& rig, Seconds duration_s) {
    rig.controller.set_button(false);
    rig.wait(0.1).controller.set_button(true);
    rig.wait(duration_s).controller.set_button(false);
    rig.wait(0.1);
}

}  // namespace

TEST_CASE("every state against every command") {
    using enum State;
    struct Outcome {
        bool accepted;
        State state;
    };
    const auto yes = [](State state) { return Outcome{true, state}; };
    const auto no = [](State state) { return Outcome{false, state}; };
    // clang-format off
    const std::pair<State, std::array<Outcome, command_kind_count>> table[]{
        //           acknowledge    pause          resume         arm            standby       agitate        self-test      relearn
        {standby,  {yes(standby),  yes(standby),  yes(standby),  yes(starting), yes(standby), yes(standby),  yes(standby),  no(standby)}},
        {starting, {yes(starting), yes(starting), yes(starting), yes(starting), yes(standby), yes(starting), yes(starting), no(starting)}},
        {ok,       {yes(ok),       yes(ok),       yes(ok),       yes(ok),       yes(standby), yes(ok),       yes(ok),       yes(starting)}},
        {alert0,   {yes(alert0),   yes(alert0),   yes(alert0),   yes(alert0),   yes(standby), no(alert0),    no(alert0),    no(alert0)}},
        {alert1,   {yes(alert1),   yes(alert1),   yes(alert1),   yes(alert1),   yes(standby), no(alert1),    no(alert1),    no(alert1)}},
        {alert2,   {yes(alert2),   yes(alert2),   yes(alert2),   yes(alert2),   yes(standby), no(alert2),    no(alert2),    no(alert2)}},
        {fault,    {yes(fault),    yes(fault),    yes(fault),    yes(fault),    yes(standby), yes(fault),    no(fault),     no(fault)}},
    };
    // clang-format on
    for (const auto& row : table) {
        const State state = row.first;
        const auto& outcomes = row.second;
        for (std::size_t index = 0; index < command_kind_count; ++index) {
            const auto kind = static_cast<CommandKind>(index);
            INFO((std::string(name(state)) + " " + std::string(name(kind))));
            AlarmRig rig;
            bring_to(rig, state);
            CHECK(rig.command(kind) == outcomes[index].accepted);
            CHECK(rig.state() == outcomes[index].state);
            if (state == alert2) {
                CHECK(rig.wait(cue_s).outputs().siren == (kind != CommandKind::pause && kind != CommandKind::standby));
            }
        }
    }
}

TEST_CASE("no command but standby moves the siren's deadline") {
    for (std::size_t index = 0; index < command_kind_count; ++index) {
        const auto kind = static_cast<CommandKind>(index);
        INFO(std::string(name(kind)));
        AlarmRig rig;
        rig.wait(5).breathing = false;
        rig.wait(11).command(kind);
        CHECK(rig.wait(9.02).outputs().siren == (kind != CommandKind::standby));
    }
}

TEST_CASE("hazard 22: a pause ends within 120 s, and at once for a new or graver alarm") {
    AlarmRig rig;
    SUBCASE("forgotten") {
        bring_to(rig, State::alert2);
        rig.command(CommandKind::pause, 3600);
        rig.siren_s = 0;
        CHECK(rig.wait(119.9).siren_s == 0);
        CHECK(rig.state() == State::alert2);
        CHECK(rig.wait(0.2).outputs().siren);
    }
    SUBCASE("graver") {
        bring_to(rig, State::alert1);
        rig.command(CommandKind::pause);
        rig.wait_for(State::alert2);
        CHECK(rig.outputs().siren);
    }
    SUBCASE("new") {
        bring_to(rig, State::alert2);
        rig.command(CommandKind::pause);
        rig.beating = false;
        CHECK(rig.wait(10.1).outputs().siren);
        CHECK_FALSE(rig.status().paused_for_s);
    }
    SUBCASE("of no length") { CHECK_FALSE(rig.command(CommandKind::pause, std::nan(""))); }
}

TEST_CASE("hazard 23: the self-test drives every output, and gives way to an alarm") {
    AlarmRig rig;
    rig.wait(5).command(CommandKind::self_test);
    std::vector<Sound> sounds;
    bool lit = false;
    while (rig.status().self_testing) {
        sounds.push_back(rig.outputs().sound);
        lit |= rig.outputs().alarm_light && rig.outputs().ok_light;
        rig.wait(0.1);
    }
    sounds.erase(std::unique(sounds.begin(), sounds.end()), sounds.end());
    CHECK(sounds == std::vector{Sound::medium, Sound::fault, Sound::high});
    CHECK(lit);
    CHECK(rig.agitator_s > 1);
    CHECK(rig.siren_s > 2);

    rig.command(CommandKind::self_test);
    rig.unplug(true);
    CHECK_FALSE(rig.wait(0.1).status().self_testing);
}

TEST_CASE("hazard 5: silence never disarms, nor does a switch that opens at the wrong time") {
    AlarmRig rig;
    rig.controller.set_pressure_switch(true);
    rig.wait(10);
    SUBCASE("while life is still sensed") {
        rig.controller.set_pressure_switch(false);
        CHECK(rig.wait(60).state() == State::ok);
        rig.breathing = rig.beating = false;
    }
    SUBCASE("as breathing stops, with the heart still beating") {
        rig.controller.set_pressure_switch(false);
        rig.breathing = false;
        CHECK(near(rig.wait_for(State::alert2), 20));
    }
    SUBCASE("well into a pause") {
        rig.breathing = rig.beating = false;
        rig.wait(7).controller.set_pressure_switch(false);
    }
    SUBCASE("during an alert") {
        rig.breathing = rig.beating = false;
        rig.wait(13).controller.set_pressure_switch(false);
    }
    SUBCASE("for a moment") {
        rig.breathing = rig.beating = false;
        rig.controller.set_pressure_switch(false);
        rig.wait(0.2).controller.set_pressure_switch(true);
    }
    CHECK(rig.wait(600).state() == State::alert2);
}

TEST_CASE("hazard 6: lifting the sleeper out gives only the cue, and the switch or a breath arms again") {
    AlarmRig rig;
    rig.controller.set_pressure_switch(true);
    rig.wait(10).moving = true;
    rig.breathing = rig.beating = false;
    rig.wait(2).controller.set_pressure_switch(false);
    rig.wait(2).moving = false;
    CHECK(rig.wait(60).state() == State::standby);
    CHECK(rig.agitator_s == 0);
    CHECK(near(rig.siren_s, 0.2));
    SUBCASE("the switch") {
        rig.controller.set_pressure_switch(true);
        CHECK(rig.wait(1).state() == State::starting);
        CHECK(rig.controller.take_restart());
    }
    SUBCASE("breathing") {
        rig.breathing = true;
        CHECK(rig.wait_for(State::ok) == doctest::Approx(30).epsilon(0.01));
    }
}

TEST_CASE("a hub that starts beside an empty bed with its switch open stands by, unless told to arm") {
    for (const bool told : {false, true}) {
        AlarmRig rig;
        rig.breathing = rig.beating = false;
        rig.controller.set_pressure_switch(false);
        if (told) {
            rig.command(CommandKind::arm);
        }
        CHECK(rig.wait(40).state() == (told ? State::alert2 : State::standby));
    }
}

TEST_CASE("the button acknowledges and pauses; held, it disarms and arms") {
    AlarmRig rig;
    bring_to(rig, State::alert2);
    press(rig, 0.02);
    CHECK(rig.outputs().siren);
    press(rig, 0.3);
    CHECK_FALSE(rig.outputs().siren);
    CHECK(rig.alarm(AlarmKind::apnea).value().acknowledged);
    press(rig, 10);
    CHECK(rig.state() == State::standby);
    press(rig, 3.5);
    CHECK(rig.state() == State::starting);
}

TEST_CASE("a button that is stuck down does nothing") {
    AlarmRig rig;
    rig.controller.set_button(true);
    CHECK(rig.wait(20).state() == State::ok);
}

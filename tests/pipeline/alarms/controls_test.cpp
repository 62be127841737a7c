#include <doctest/doctest.h>

#include <algorithm>

#include "tests/pipeline/alarms/desk.hpp"

using namespace bedwatch;
using namespace bedwatch::testing;

namespace {

void bring_to(Desk& desk, State state) {
    desk.breathing = state != State::starting;
    desk.wait(5);
    if (state == State::standby) {
        desk.command(CommandKind::standby);
    }
    desk.unplug(state == State::fault);
    desk.breathing = state == State::ok;
    desk.wait_for(state);
    REQUIRE(desk.state() == state);
}

void press(Desk& desk, Seconds duration_s) {
    desk.controller.set_button(false);
    desk.wait(0.1).controller.set_button(true);
    desk.wait(duration_s).controller.set_button(false);
    desk.wait(0.1);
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
            Desk desk;
            bring_to(desk, state);
            CHECK(desk.command(kind) == outcomes[index].accepted);
            CHECK(desk.state() == outcomes[index].state);
            if (state == alert2) {
                CHECK(desk.outputs().siren == (kind != CommandKind::pause && kind != CommandKind::standby));
            }
        }
    }
}

TEST_CASE("no command but standby moves the siren's deadline") {
    for (std::size_t index = 0; index < command_kind_count; ++index) {
        const auto kind = static_cast<CommandKind>(index);
        INFO(std::string(name(kind)));
        Desk desk;
        desk.wait(5).breathing = false;
        desk.wait(11).command(kind);
        CHECK(desk.wait(9.02).outputs().siren == (kind != CommandKind::standby));
    }
}

TEST_CASE("hazard 22: a pause ends within 120 s, and at once for a new or graver alarm") {
    Desk desk;
    SUBCASE("forgotten") {
        bring_to(desk, State::alert2);
        desk.command(CommandKind::pause, 3600);
        desk.siren_s = 0;
        CHECK(desk.wait(119.9).siren_s == 0);
        CHECK(desk.state() == State::alert2);
        CHECK(desk.wait(0.2).outputs().siren);
    }
    SUBCASE("graver") {
        bring_to(desk, State::alert1);
        desk.command(CommandKind::pause);
        desk.wait_for(State::alert2);
        CHECK(desk.outputs().siren);
    }
    SUBCASE("new") {
        bring_to(desk, State::alert2);
        desk.command(CommandKind::pause);
        desk.beating = false;
        CHECK(desk.wait(10.1).outputs().siren);
        CHECK_FALSE(desk.status().paused_for_s);
    }
    SUBCASE("of no length") { CHECK_FALSE(desk.command(CommandKind::pause, std::nan(""))); }
}

TEST_CASE("hazard 23: the self-test drives every output, and gives way to an alarm") {
    Desk desk;
    desk.wait(5).command(CommandKind::self_test);
    std::vector<Sound> sounds;
    bool lit = false;
    while (desk.status().self_testing) {
        sounds.push_back(desk.outputs().sound);
        lit |= desk.outputs().alarm_light && desk.outputs().ok_light;
        desk.wait(0.1);
    }
    sounds.erase(std::unique(sounds.begin(), sounds.end()), sounds.end());
    CHECK(sounds == std::vector{Sound::medium, Sound::fault, Sound::high});
    CHECK(lit);
    CHECK(desk.agitator_s > 1);
    CHECK(desk.siren_s > 2);

    desk.command(CommandKind::self_test);
    desk.unplug(true);
    CHECK_FALSE(desk.wait(0.1).status().self_testing);
}

TEST_CASE("hazard 5: silence never disarms, nor does a switch that opens at the wrong time") {
    Desk desk;
    desk.controller.set_pressure_switch(true);
    desk.wait(10);
    SUBCASE("while life is still sensed") {
        desk.controller.set_pressure_switch(false);
        CHECK(desk.wait(60).state() == State::ok);
        desk.breathing = desk.beating = false;
    }
    SUBCASE("as breathing stops, with the heart still beating") {
        desk.controller.set_pressure_switch(false);
        desk.breathing = false;
        CHECK(near(desk.wait_for(State::alert2), 20));
    }
    SUBCASE("well into a pause") {
        desk.breathing = desk.beating = false;
        desk.wait(7).controller.set_pressure_switch(false);
    }
    SUBCASE("during an alert") {
        desk.breathing = desk.beating = false;
        desk.wait(13).controller.set_pressure_switch(false);
    }
    SUBCASE("for a moment") {
        desk.breathing = desk.beating = false;
        desk.controller.set_pressure_switch(false);
        desk.wait(0.2).controller.set_pressure_switch(true);
    }
    CHECK(desk.wait(600).state() == State::alert2);
}

TEST_CASE("hazard 6: lifting the sleeper out is silent, and the switch or a breath arms again") {
    Desk desk;
    desk.controller.set_pressure_switch(true);
    desk.wait(10).moving = true;
    desk.breathing = desk.beating = false;
    desk.wait(2).controller.set_pressure_switch(false);
    desk.wait(2).moving = false;
    CHECK(desk.wait(60).state() == State::standby);
    CHECK(desk.siren_s + desk.agitator_s == 0);
    SUBCASE("the switch") {
        desk.controller.set_pressure_switch(true);
        CHECK(desk.wait(1).state() == State::starting);
        CHECK(desk.controller.take_restart());
    }
    SUBCASE("breathing") {
        desk.breathing = true;
        CHECK(desk.wait_for(State::ok) == doctest::Approx(30).epsilon(0.01));
    }
}

TEST_CASE("a hub that starts beside an empty bed with its switch open stands by, unless told to arm") {
    for (const bool told : {false, true}) {
        Desk desk;
        desk.breathing = desk.beating = false;
        desk.controller.set_pressure_switch(false);
        if (told) {
            desk.command(CommandKind::arm);
        }
        CHECK(desk.wait(40).state() == (told ? State::alert2 : State::standby));
    }
}

TEST_CASE("the button acknowledges and pauses; held, it disarms and arms") {
    Desk desk;
    bring_to(desk, State::alert2);
    press(desk, 0.02);
    CHECK(desk.outputs().siren);
    press(desk, 0.3);
    CHECK_FALSE(desk.outputs().siren);
    CHECK(desk.alarm(AlarmKind::apnea).value().acknowledged);
    press(desk, 10);
    CHECK(desk.state() == State::standby);
    press(desk, 3.5);
    CHECK(desk.state() == State::starting);
}

TEST_CASE("a button that is stuck down does nothing") {
    Desk desk;
    desk.controller.set_button(true);
    CHECK(desk.wait(20).state() == State::ok);
}

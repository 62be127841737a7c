#include <doctest/doctest.h>

#include "tests/scenarios/breath_checks.hpp"

namespace bedwatch::testing::breathing {
namespace {

TEST_CASE("movement is a sign of life and blanks the rate, but not for ever") {
    Scenario night({.events = {{EventKind::apnea, 60, 30}, {EventKind::movement, 60, 30}, {EventKind::movement, 150}}});
    night.run_until(270);
    INFO(night.timeline());
    CHECK(night.first_alert() > 150);
    CHECK(percent_with_rate(night, 63, 90) == 0);
    CHECK(night.breath_rate(120, 150).right >= 95);
    CHECK(night.first(AlarmKind::breathing_not_monitored) == doctest::Approx(240).epsilon(0.02));
}

TEST_CASE("a motor is not movement") {
    Scenario motor({.events = {{EventKind::apnea, 60}}});
    motor.alter(adding([](Seconds time) { return time > 66 ? one_breath * wave(11, time) : 0; }));
    motor.run_until(120);
    CHECK(motor.percent(State::alert2, 84) == 100);
}

PipelineSettings watching_for_seizures(Sleeper sleeper) {
    PipelineSettings settings = settings_for(sleeper);
    settings.alarms.seizure = true;
    return settings;
}

TEST_CASE("sustained jerks are a seizure, however uneven, and thrashing or a short shiver is not") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        for (const auto& shaking : {std::pair{EventKind::seizure, 2.},
                                    {EventKind::seizure, 4.},
                                    {EventKind::seizure, 7.},
                                    {EventKind::tremor, 3.},
                                    {EventKind::tremor, 7.}}) {
            CAPTURE(sleeper);
            const auto [kind, hz] = shaking;
            CAPTURE(shaking.second);
            Scenario night(
                {.sleeper = sleeper, .events = {{EventKind::movement, 40, 30}, {kind, 90, 4, hz}, {kind, 120, 70, hz}}},
                watching_for_seizures(sleeper));
            night.run_until(220);
            INFO(night.timeline());
            CHECK(night.first(AlarmKind::seizure) > 125);
            CHECK(night.first(AlarmKind::seizure) < 145);
            CHECK(night.percent(State::ok, 145, 190) == 0);
            CHECK(night.percent(State::ok, 215) == 100);
        }
    }
}

TEST_CASE("varied sleepers: seizures are caught, and what else shakes a bed is seldom taken for one") {
    const auto alarmed = [](const sim::Event& event) {
        int count = 0;
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::child, Sleeper::adult}) {
            for (std::uint64_t seed = 1; seed <= 10; ++seed) {
                sim::Script script{.sleeper = sleeper, .events = {event}};
                script.seed = seed;
                script.varied = true;
                Scenario night(script, watching_for_seizures(sleeper));
                count += night.run_until(120).first(AlarmKind::seizure) < forever ? 1 : 0;
            }
        }
        MESSAGE(name(event.kind), " ", event.value.value_or(0), ": ", count, " of 30");
        return count;
    };
    CHECK(alarmed({EventKind::seizure, 60, 45, 2}) >= 28);
    CHECK(alarmed({EventKind::seizure, 60, 45, 5}) >= 28);
    CHECK(alarmed({EventKind::movement, 60, 45}) == 0);
    CHECK(alarmed({EventKind::turn, 60, forever, 3}) == 0);
    CHECK(alarmed({EventKind::turn, 60, forever, 5}) <= 6);
    CHECK(alarmed({EventKind::patting, 60, 45, 150}) <= 6);
    CHECK(alarmed({.kind = EventKind::fan, .at = 60, .value = 5.3, .strength = 3}) <= 8);
}

TEST_CASE("a heart that stops just after a seizure reaches the siren, and one that goes on does not") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::child, Sleeper::adult}) {
        for (const auto& times : {std::pair{20., 0.}, {20., 3.}, {20., 6.}, {60., 3.}, {60., 6.}}) {
            CAPTURE(sleeper);
            const Seconds jerks_s = times.first;
            const Seconds stop = 90 + jerks_s + times.second;
            CAPTURE(stop);
            Scenario night(
                {.sleeper = sleeper, .events = {{EventKind::seizure, 90, jerks_s}, {EventKind::asystole, stop}}});
            CHECK(night.run_until(stop + 60).percent(State::alert2, stop + 30) == 100);
        }
        Scenario well({.sleeper = sleeper, .events = {{EventKind::seizure, 90, 60}}});
        CHECK(well.run_until(210).first_alert() == forever);
    }
}

TEST_CASE("hazard 26: a seizure alarm holds through faults, restarts and weak jerks, and ends when they do") {
    using enum Role;
    const std::vector<Role> worn{airway, accel_x, accel_y, accel_z};
    for (const auto& sensors :
         {std::pair{std::vector{mat}, mat}, {{effort}, effort}, {worn, accel_x}, {worn, accel_z}}) {
        for (const double strength : {0.3, 1.}) {
            for (const EventKind fault : {EventKind::no_data, EventKind::constant, EventKind::rail}) {
                // A fault of no length stands for a restart of the hub.
                for (const Seconds fault_s : {0., 3., 6., 40.}) {
                    const sim::Script script{
                        .sleeper = Sleeper::adult,
                        .channels = channels_of(sensors.first),
                        .events = {
                            {.kind = EventKind::seizure, .at = 60, .duration = 400, .strength = strength},
                            {.kind = fault, .at = 100, .duration = fault_s, .channel = ChannelId{sensors.second}}}};
                    Scenario night(script, watching_for_seizures(Sleeper::adult), {.agitator = true, .sounder = true});
                    if (fault_s == 0) {
                        night.run_until(100).restart();
                    }
                    night.run_until(520);
                    INFO(name(sensors.second), " ", strength, " ", name(fault), " ", fault_s, night.timeline());
                    CHECK(night.percent(State::alert2, 95, 460) == 100);
                    CHECK(night.percent(State::ok, 490) == 100);
                }
            }
        }
    }
}

TEST_CASE("a seizure alarm ends though the sleeper now lies closer to the pad") {
    Scenario night({.events = {{EventKind::seizure, 60, 40}, {EventKind::turn, 100, forever, 3}}},
                   watching_for_seizures(Sleeper::infant));
    CHECK(night.run_until(180).first(AlarmKind::seizure) < 90);
    CHECK(night.percent(State::ok, 140) == 100);
}

TEST_CASE("a pad that nobody lies on holds no seizure alarm once a machine has stopped") {
    Scenario night({.channels = channels_of({Role::mat, Role::mat}),
                    .events = {{.kind = EventKind::gain, .at = 0, .value = 0.002, .channel = ChannelId{Role::mat, 2}},
                               {.kind = EventKind::fan, .at = 60, .duration = 60, .value = 5.3, .strength = 3}}},
                   watching_for_seizures(Sleeper::infant));
    CHECK(night.run_until(200).percent(State::ok, 150) == 100);
}

TEST_CASE("a worn accelerometer sees a seizure too") {
    Scenario night({.sleeper = Sleeper::adult,
                    .channels = channels_of({Role::airway, Role::accel_x, Role::accel_y, Role::accel_z}),
                    .events = {{EventKind::movement, 40, 30}, {EventKind::seizure, 100, 40}}},
                   watching_for_seizures(Sleeper::adult));
    night.run_until(140);
    CHECK(night.first(AlarmKind::seizure) > 105);
    CHECK(night.first(AlarmKind::seizure) < 120);
}

}  // namespace
}  // namespace bedwatch::testing::breathing

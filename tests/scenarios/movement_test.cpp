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

TEST_CASE("sustained rhythmic shaking is a seizure, and thrashing or a short shiver is not") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        PipelineSettings settings = settings_for(sleeper);
        settings.alarms.seizure = true;
        for (const double hz : {2., 4., 7.}) {
            CAPTURE(sleeper);
            CAPTURE(hz);
            Scenario night({.sleeper = sleeper,
                            .events = {{EventKind::movement, 40, 30},
                                       {EventKind::seizure, 90, 4, hz},
                                       {EventKind::seizure, 120, 70, hz}}},
                           settings);
            night.run_until(190);
            INFO(night.timeline());
            CHECK(night.first(AlarmKind::seizure) > 125);
            CHECK(night.first(AlarmKind::seizure) < 145);
            CHECK(night.percent(State::ok, 145) == 0);
        }
    }
}

}  // namespace
}  // namespace bedwatch::testing::breathing

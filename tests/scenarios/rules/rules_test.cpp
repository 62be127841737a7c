#include <doctest/doctest.h>

#include <cstdlib>

#include "tests/scenarios/rules/random_night.hpp"

namespace bedwatch::testing {
namespace {

/// How long each night is followed after the change that is tested.
constexpr Seconds followed_s = 90;

/// Three of an adult's slowest breaths, which it takes to know that breathing is slow.
constexpr Seconds measuring_s = 30;

std::uint64_t from_environment(const char* name, std::uint64_t otherwise) {
    const char* text = std::getenv(name);
    return text != nullptr ? std::stoull(text) : otherwise;
}

/// `./dev nights` asks for more.
void for_each_night(const std::function<void(Dice&)>& check) {
    // Kinds that the first 60 do not hold: noise in a pause, a blocked airway or a microphone under gasps, a heart at
    // the siren's limit, a gap among slow beats or breaths, a belt that comes loose in a seizure, and a restart among
    // gasps.
    std::vector<std::uint64_t> nights;
    if (std::getenv("BEDWATCH_NIGHTS") == nullptr) {
        nights = {671, 926, 1006, 1085, 1960, 2867, 3263, 3510, 4070, 4209, 4757, 4818, 5696};
    }
    const std::uint64_t first = from_environment("BEDWATCH_FIRST_NIGHT", 0);
    for (std::uint64_t night = first; night < first + from_environment("BEDWATCH_NIGHTS", 60); ++night) {
        nights.push_back(night);
    }
    for (const std::uint64_t night : nights) {
        CAPTURE(night);
        Dice dice(night);
        check(dice);
    }
}

/// FAULT sounds as ALERT1 does.
int gravity(const Scenario& night, Seconds second) {
    constexpr std::array by_state{0, 0, 0, 1, 2, 3, 2};
    return by_state.at(static_cast<std::size_t>(night.at(second).status.state));
}

/// The first second from `from` on at which `worse` is calmer than `night` has been ever since `from`, or for the
/// last `lag_s`. An alarm that is running must hold at once; one that is yet to come needs time to be measured.
Seconds first_calmer(const Scenario& night, const Scenario& worse, Seconds from, Seconds lag_s, int at_most = 3) {
    for (Seconds second = std::floor(from); second < from + followed_s - 1; ++second) {
        int held = at_most;
        for (Seconds earlier = std::max(std::floor(from), second - lag_s); earlier <= second; ++earlier) {
            held = std::min(held, gravity(night, earlier));
        }
        if (gravity(worse, second) < held) {
            return second;
        }
    }
    return forever;
}

TEST_CASE("making the sleeper worse never gives a calmer state") {
    for_each_night([](Dice& dice) {
        const RandomNight drawn(dice);
        const Seconds at = drawn.script.events.back().at + dice.between(0, 50);
        sim::Script script = drawn.script;
        script.events.push_back(drawn.worsening(dice, at));
        const Fitted fitted{.agitator = dice.chance(0.5), .sounder = dice.chance(0.5)};
        Scenario night(drawn.script, settings_for(script.sleeper), fitted);
        Scenario worse(script, settings_for(script.sleeper), fitted);
        night.run_until(at + followed_s);
        worse.run_until(at + followed_s);
        INFO(describe(script), night.timeline(), "\nand worse:", worse.timeline());
        CHECK(first_calmer(night, worse, at, measuring_s) == forever);
    });
}

void check_with_fault(Dice& dice, const RandomNight& drawn, const PipelineSettings& settings) {
    const Fitted fitted{.agitator = dice.chance(0.5), .sounder = dice.chance(0.5)};
    Scenario night(drawn.script, settings, fitted);
    const Seconds alert_at = night.run_until(drawn.trouble_at + 60).first_alert(drawn.trouble_at);
    if (alert_at == forever) {
        return;  // These sensors cannot feel this trouble, as a belt cannot low oxygen.
    }
    const Seconds at = std::ceil(alert_at) + dice.between(0, 25);
    sim::Script script = drawn.script;
    const bool restarts = dice.chance(0.3);
    if (!restarts || dice.chance(0.3)) {
        script.events.push_back(drawn.fault(dice, at));
    }
    Scenario faulty(script, settings, fitted);
    if (restarts) {
        faulty.run_until(at).restart();
    }
    night.run_until(at + followed_s);
    faulty.run_until(at + followed_s);
    INFO(describe(script), std::string(restarts ? "; restart at " : "; from "), at, night.timeline(),
         "\nand with the fault:", faulty.timeline());
    CHECK(first_calmer(night, faulty, at, followed_s, 1) == forever);
}

TEST_CASE("adding a sensor fault, a gap or a restart never turns an alert into OK") {
    for_each_night([](Dice& dice) {
        const RandomNight drawn(dice);
        check_with_fault(dice, drawn, settings_for(drawn.script.sleeper));
    });
}

TEST_CASE("nor does it end the alarm for a seizure that goes on") {
    for_each_night([](Dice& dice) {
        RandomNight drawn(dice);
        drawn.script.events = {{.kind = EventKind::seizure,
                                .at = drawn.trouble_at,
                                .value = dice.between(2, 7),
                                .strength = dice.one_of<double>({0.2, 0.4, 1, 2})}};
        PipelineSettings settings = settings_for(drawn.script.sleeper);
        settings.alarms.seizure = true;
        check_with_fault(dice, drawn, settings);
    });
}

}  // namespace
}  // namespace bedwatch::testing

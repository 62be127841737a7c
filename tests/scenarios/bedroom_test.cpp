#include <doctest/doctest.h>

#include "hal/sim/portable_math.hpp"
#include "hal/sim/traits.hpp"
#include "tests/support/scenario.hpp"

// What a real bedroom adds, on sleepers and rooms that differ from seed to seed. No seed here was trained on.
namespace bedwatch::testing::bedroom {
namespace {

using enum EventKind;

constexpr int seeds = 10;

/// Of the seeds, those on which the night holds. A judgement by evidence is right on nearly all, not on all.
int count_nights(sim::Script script, Seconds length, const std::function<bool(const Scenario&)>& holds) {
    int count = 0;
    script.varied = true;
    for (script.seed = 1; script.seed <= seeds; ++script.seed) {
        count += holds(Scenario(script).run_until(length)) ? 1 : 0;
    }
    return count;
}

bool is_silent(const Scenario& night, Seconds from, Seconds to) {
    return night.percent([](const Snapshot& now) { return now.status.state > State::alert0; }, from, to) == 0;
}

bool is_loud(const Scenario& night, Seconds from) {
    return night.percent([](const Snapshot& now) { return now.status.state >= State::alert2; }, from) == 100;
}

// A slow, narrow sway is much like small breaths, and docs/safety.md lists it among the false OKs.
TEST_CASE("hazard 27: knocks, hiccups, patting, sway and rumble neither raise an alarm nor hide a pause") {
    const sim::Event disturbances[]{{thuds, 30}, {hiccups, 30}, {patting, 30}, {glitches, 30},
                                    {sway, 0},   {rumble, 0},   {drift, 0}};
    for (const sim::Event& disturbance : disturbances) {
        CAPTURE(name(disturbance.kind));
        CHECK(count_nights({.events = {disturbance, {apnea, 90}}}, 140, [](const Scenario& night) {
                  return is_silent(night, 1, 90) && is_loud(night, 117);
              }) >= seeds - (disturbance.kind == sway ? 2 : 1));
    }
}

TEST_CASE("hazard 28: rocking does not pass for the breaths that stop under it") {
    CHECK(count_nights({.events = {{rocking, 50}, {apnea, 100}}}, 175,
                       [](const Scenario& night) { return is_loud(night, 145); }) >= seeds - 2);
}

TEST_CASE("hazard 28: rocking that hides the breaths is a fault with that reason, which ends with it") {
    Scenario night({.events = {{.kind = rocking, .at = 50, .duration = 80, .strength = 2}, {shallow, 70, 60, 0.15}}});
    night.run_until(170);
    INFO(night.timeline());
    const Seconds fault_at = night.first(State::fault);
    REQUIRE(fault_at < 110);
    CHECK(std::ranges::count(night.at(std::ceil(fault_at)).status.sources, SourceReason::rocking,
                             &SourceState::reason) == 1);
    CHECK(night.percent(State::ok, 150) == 100);
}

TEST_CASE("hazard 28: rocking that answers the siren quiets it for some seconds, but seldom gives OK") {
    CHECK(count_nights({.events = {{apnea, 60}, {rocking, 100}}}, 200,
                       [](const Scenario& night) { return night.percent(State::ok, 100) == 0; }) >= seeds - 3);
    Scenario textbook({.events = {{apnea, 60}, {rocking, 100}}});
    CHECK(textbook.run_until(200).percent(State::ok, 100) == 0);
    CHECK(textbook.percent(State::alert2, 130) == 100);
}

TEST_CASE("hazard 25: pats at a heart's pace do not end the alarm for a slow heart") {
    Scenario night({.events = {{heart_rate, 60, forever, 50}, {patting, 100, forever, 120}}});
    CHECK(is_loud(night.run_until(200), 90));
}

TEST_CASE("an infant who is handled just after a slow spell sounds no siren") {
    Scenario night(
        {.events = {{heart_rate, 60, 40, 70}, {movement, 112, 4}, {.kind = patting, .at = 114, .strength = 3}}});
    CHECK(is_silent(night.run_until(200), 115, 200));
}

TEST_CASE("breaths that were followed through noise at the airway end a pause there") {
    Scenario night(
        {.channels = channels_of({Role::mat, Role::airway}),
         .events = {{.kind = noise, .at = 50, .value = 60, .channel = ChannelId{Role::airway}}, {apnea, 60, 8}}});
    CHECK(is_silent(night.run_until(200), 100, 200));
}

TEST_CASE("hazard 30: plain breathing that turns small is still breathing") {
    for (const Role role : {Role::mat, Role::effort}) {
        CAPTURE(name(role));
        const sim::Script script{
            .sleeper = Sleeper::adult, .channels = channels_of({role}), .events = {{gain, 80, forever, 0.15}}};
        CHECK(count_nights(script, 200, [](const Scenario& night) { return is_silent(night, 1, 200); }) >= seeds - 1);
    }
}

TEST_CASE("breathing is found under beats that are ten times its size") {
    CHECK(count_nights({.sleeper = Sleeper::adult, .beat_size = 15}, 150,
                       [](const Scenario& night) { return night.first(AlarmKind::apnea) == forever; }) >= seeds - 1);
}

// Without the lack of a heartbeat as evidence, it is 4.
TEST_CASE("hazard 1: a frame that sways under an empty bed is mostly not taken for a sleeper") {
    CHECK(count_nights({.events = {{empty_bed}, {.kind = sway, .strength = 3}}}, 70,
                       [](const Scenario& night) { return night.first(State::ok) == forever; }) >= 7);
}

TEST_CASE("uneven breathing and an airway reading in coarse steps start without an alarm") {
    const sim::Script scripts[]{
        {.events = {{irregular_breathing}}},
        {.sleeper = Sleeper::adult, .events = {{irregular_breathing}}},
        {.channels = channels_of({Role::airway}), .resolution = 0.4},
        {.sleeper = Sleeper::adult, .channels = channels_of({Role::airway}), .resolution = 0.4}};
    for (const sim::Script& script : scripts) {
        CHECK(count_nights(script, 40, [](const Scenario& night) { return night.first(State::ok) < 30; }) == seeds);
    }
}

TEST_CASE("hazard 29: a room's sounds are not a sleeper, and beside an empty mat they never give OK") {
    for (const EventKind kind : {waves, gusts, clatter, talk, beeps}) {
        CAPTURE(name(kind));
        const auto never_ok = [](const Scenario& night) { return night.first(State::ok) == forever; };
        sim::Script script{.channels = channels_of({Role::sound}), .events = {{empty_bed}, {kind}}};
        CHECK(count_nights(script, 70, never_ok) >= seeds - 1);
        script.channels = channels_of({Role::mat, Role::sound});
        CHECK(count_nights(script, 70, never_ok) == seeds);
    }
}

TEST_CASE("hazard 29: a sound that stops beside a sleeper who cannot be heard raises no obstruction") {
    Scenario night({.channels = {{{Role::mat}}, {{Role::sound}, 0, 0}}}, settings_for(Sleeper::infant), {});
    // Another sleeper, whom the microphone hears well until 100 s.
    sim::SimulatedBed other({.channels = channels_of({Role::sound}), .events = {{empty_bed, 100}}, .breath_rate = 31});
    struct Heard final : SampleSink {
        std::vector<float> samples;
        void push(const SampleBlock& block) override {
            samples.insert(samples.end(), block.samples.begin(), block.samples.end());
        }
    } heard;
    other.read_until(161, heard);
    night.alter([&](const Channel& channel, Seconds start, std::span<float> samples) {
        if (channel.id.role == Role::sound) {
            std::copy_n(heard.samples.begin() + std::lround(start * channel.rate_hz), samples.size(), samples.begin());
        }
    });
    night.run_until(160);
    INFO(night.timeline());
    CHECK(std::ranges::count(night.at(90).status.sources, SourceReason::out_of_step, &SourceState::reason) == 1);
    CHECK(night.first_alert() == forever);
}

TEST_CASE("hazard 9: a turn that inverts the mat leaves the microphone watching the airway") {
    for (const Seconds blocked_at : {66, 72, 80, 90}) {
        Scenario night({.channels = channels_of({Role::mat, Role::sound}),
                        .events = {{turn, 60, forever, -1}, {obstruction, blocked_at}}});
        night.run_until(blocked_at + 50);
        INFO(blocked_at, night.timeline());
        CHECK(night.percent(State::alert2, blocked_at + 30) == 100);
    }
}

TEST_CASE("the rustle of a turn raises no obstruction") {
    const sim::Script script{.channels = channels_of({Role::mat, Role::sound}), .events = {{turn, 60}}};
    CHECK(count_nights(script, 110,
                       [](const Scenario& night) { return night.first(AlarmKind::obstruction) == forever; }) == seeds);
}

TEST_CASE("hazard 1: a fan that starts under an apnea alarm ends it only until it is known") {
    for (const double strength : {1., 3., 6.}) {
        Scenario night({.events = {{apnea, 60}, {fan, 100, forever, 0.6, strength}}});
        night.run_until(400);
        INFO(strength, night.timeline());
        CHECK(is_loud(night, 135));
    }
}

TEST_CASE("hazard 1: a fan does not end an apnea alarm after a sensor fault or a restart") {
    const sim::Event interruptions[]{{no_data, 70, 6}, {no_data, 110, 6}, {rail, 100, 8}, {constant, 100, 60}, {}};
    for (const sim::Event& interruption : interruptions) {
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
            for (const double strength : {0.5, 1.}) {
                const double hz = sleeper == Sleeper::adult ? 0.3 : 0.6;
                sim::Script script{.sleeper = sleeper, .events = {{fan, 0, forever, hz, strength}, {apnea, 60}}};
                const bool restarts = interruption == sim::Event();
                if (!restarts) {
                    script.events.push_back(interruption);
                }
                Scenario night(script);
                if (restarts) {
                    night.run_until(110).restart();
                }
                night.run_until(260);
                INFO(name(interruption.kind), " ", strength, night.timeline());
                CHECK(night.percent(State::ok, 85) == 0);
                CHECK(is_loud(night, 200));
            }
        }
    }
}

TEST_CASE("breathing is found again after a sensor fault, even if it is ventilated or has shrunk meanwhile") {
    for (const sim::Event& other : {sim::Event{ventilated}, {gain, 62, forever, -0.4}, {fan}}) {
        for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
            CAPTURE(name(other.kind));
            CHECK(count_nights({.sleeper = sleeper, .events = {other, {rail, 60, 20}}}, 150, [](const Scenario& night) {
                      return night.percent(State::ok, 110) == 100;
                  }) >= seeds - 1);
        }
    }
}

TEST_CASE("hazard 26: slow breaths are not counted several times over") {
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
        sim::Script script{.events = {{breath_rate, 60, 60, 12}, {breath_rate, 120, forever, 7}}};
        script.seed = seed;
        Scenario night(script);
        night.run_until(400);
        INFO(seed, night.timeline());
        CHECK(night.percent_alerting(110) == 100);
    }
}

TEST_CASE("hazard 25: an adult who only gasps is not OK") {
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        sim::Script script{.sleeper = Sleeper::adult, .events = {{gasping, 120, forever, 4}}};
        script.seed = seed;
        Scenario night(script);
        night.run_until(400);
        INFO(seed, night.timeline());
        CHECK(night.percent_alerting(190) == 100);
    }
}

TEST_CASE("a washing machine that drowns the beats is not an arrest") {
    Scenario night({});
    night.alter([](const Channel& channel, Seconds start, std::span<float> samples) {
        for (std::size_t index = 0; index < samples.size(); ++index) {
            const Seconds time = start + static_cast<double>(index) / channel.rate_hz;
            const double size = 250 * std::clamp((time - 50) / 10, 0.0, 1.0);
            samples[index] += static_cast<float>(
                size * sim::sine(13 * time + 0.5 * sim::sine(0.3 * time) + 0.4 * sim::sine(0.71 * time)));
        }
    });
    night.run_until(150);
    INFO(night.timeline());
    CHECK(night.first_alert() == forever);
}

TEST_CASE("crying is a sign of life, for as long as movement is") {
    const sim::Script script{.channels = channels_of({Role::sound}),
                             .events = {{.kind = crying, .at = 50, .strength = 8}, {apnea, 50}}};
    CHECK(count_nights(script, 170, [](const Scenario& night) {
              return is_silent(night, 1, 130) && is_loud(night, 160);
          }) >= seeds - 2);
}

TEST_CASE("snoring is breathing") {
    sim::Script script{.sleeper = Sleeper::adult, .channels = channels_of({Role::sound}), .varied = true};
    for (int snorers = 0; snorers < 4; ++script.seed) {
        if (sim::Traits(script).snore > 0.05) {
            ++snorers;
            Scenario night(script);
            INFO(script.seed, night.run_until(120).timeline());
            CHECK(night.run_until(120).percent(State::ok, 30) == 100);
        }
    }
}

}  // namespace
}  // namespace bedwatch::testing::bedroom

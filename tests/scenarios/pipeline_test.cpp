#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cmath>

#include "tests/support/scenario.hpp"

using namespace bedwatch;
using namespace bedwatch::testing;

namespace {

/// What one night came to, with the samples handed over `block_s` at a time.
struct Outcome {
    std::vector<State> states;
    std::vector<float> heart_rates;
    std::vector<float> breath_rates;

    Seconds first(State state) const { return static_cast<Seconds>(std::ranges::find(states, state) - states.begin()); }
    bool operator==(const Outcome&) const = default;
};

Outcome play(const sim::Script& script, Seconds block_s = 1, int seconds = 85) {
    sim::SimulatedBed bed(script);
    Pipeline pipeline(settings_for(script.sleeper), bed.channels());
    Outcome outcome;
    int blocks = 0;
    for (int second = 1; second <= seconds; ++second) {
        while (blocks * block_s < second) {
            bed.read_until(++blocks * block_s, pipeline);
        }
        pipeline.advance(second);
        outcome.states.push_back(pipeline.status().state);
        outcome.heart_rates.push_back(pipeline.status().heart_rate.value_or(Reading{}).per_minute);
        outcome.breath_rates.push_back(pipeline.status().respiration_rate.value_or(Reading{}).per_minute);
    }
    return outcome;
}

sim::Script apnea_on(sim::SimulatedChannel channel, Sleeper sleeper = Sleeper::infant) {
    return {.sleeper = sleeper, .channels = {channel}, .events = {{EventKind::apnea, 50}}};
}

int between(int low, int high) { return *rc::gen::resize(100, rc::gen::inRange(low, high + 1)); }

void check_alike(const Outcome& outcome, const Outcome& usual) {
    CHECK(std::abs(outcome.first(State::alert2) - usual.first(State::alert2)) <= 2);  // half a slow breath
    CHECK(outcome.states.back() == State::alert2);
    CHECK(outcome.heart_rates[48] == doctest::Approx(usual.heart_rates[48]).epsilon(0.03));
    CHECK(outcome.breath_rates[48] == doctest::Approx(usual.breath_rates[48]).epsilon(0.05));
}

}  // namespace

TEST_CASE("the result does not depend on the size of the blocks") {
    const sim::Script script{.channels = channels_of({Role::mat, Role::airway, Role::ecg}),
                             .events = {{EventKind::apnea, 50}}};
    const Outcome usual = play(script);
    REQUIRE(usual.states.back() == State::alert2);
    CHECK(rc::check([&] { RC_ASSERT(play(script, between(4, 4000) / 1000.) == usual); }));
}

TEST_CASE("the result does not depend on gain, polarity or sample rate") {
    CHECK(rc::check([] {
        const Role role =
            *rc::gen::element(Role::mat, Role::mat, Role::chamber, Role::effort, Role::airway, Role::sound);
        const Sleeper sleeper = *rc::gen::element(Sleeper::infant, Sleeper::child, Sleeper::adult);
        const double rate_hz = (role == Role::sound ? 20 : 1) * between(1000, 6000) / 10.;
        const double gain = between(20, 200) / 100. * *rc::gen::element(-1, 1);
        INFO(std::string(name(role)), " at ", rate_hz, " Hz, gain ", gain, ", sleeper ", static_cast<int>(sleeper));
        check_alike(play(apnea_on({{role}, rate_hz, gain}, sleeper)), play(apnea_on({{role}}, sleeper)));
    }));
}

TEST_CASE("the units of a channel do not matter") {
    for (const Role role : {Role::mat, Role::airway, Role::sound, Role::ecg, Role::ppg}) {
        std::vector<std::string> timelines;
        for (const float scale : {1.F, 0x1p-20F, 0x1p12F}) {
            sim::SimulatedBed bed(apnea_on({{role}}));
            struct Scaled : SampleSink {
                void push(const SampleBlock& block) override {
                    std::vector<float> samples(block.samples.begin(), block.samples.end());
                    std::ranges::for_each(samples, [this](float& sample) { sample *= scale; });
                    pipeline->push({block.channel, block.start, block.rate_hz, samples});
                }
                Pipeline* pipeline = nullptr;
                float scale = 1;
            } sink;
            Pipeline pipeline(settings_for(Sleeper::infant), {{{role}, bed.channels().front().rate_hz}});
            sink.pipeline = &pipeline;
            sink.scale = scale;
            std::string& timeline = timelines.emplace_back();
            for (int second = 1; second < 80; ++second) {
                bed.read_until(second, sink);
                pipeline.advance(second);
                timeline += std::to_string(static_cast<int>(pipeline.status().state)) +
                            (pipeline.status().heart_rate ? "+" : " ");
            }
        }
        INFO(std::string(name(role)));
        CHECK(timelines[1] == timelines[0]);
        CHECK(timelines[2] == timelines[0]);
    }
}

TEST_CASE("the first seconds give the same output whatever follows") {
    sim::Script script = apnea_on({{Role::mat}});
    const Outcome with_apnea = play(script, 4, 50);
    script.events = {{EventKind::movement, 50}};
    CHECK(play(script, 4, 50) == with_apnea);
}

TEST_CASE("hazard 11: an unplugged mat is a fault within 5 s, never an apnea, and the hub recovers unaided") {
    for (const EventKind kind : {EventKind::rail, EventKind::constant, EventKind::floating, EventKind::no_data}) {
        Scenario night({.events = {{kind, 40, 30}}});
        night.run_until(110);
        INFO(std::string(name(kind)), night.timeline());
        CHECK(night.first(AlarmKind::sensor_fault) <= 45);
        CHECK(night.percent(State::fault, 45, 70) == 100);
        CHECK(night.first(AlarmKind::apnea) == forever);
        CHECK_FALSE(night.at(50).status.heart_rate);
        CHECK_FALSE(night.at(50).status.respiration_rate);
        CHECK(night.percent(State::ok, 85) == 100);
    }
}

TEST_CASE("losing one sensor of two is reported, and the other carries the alarm") {
    Scenario night(
        {.channels = channels_of({Role::mat, Role::chamber}),
         .events = {{.kind = EventKind::no_data, .at = 40, .channel = ChannelId{Role::mat}}, {EventKind::apnea, 80}}});
    night.run_until(110);
    INFO(night.timeline());
    CHECK(night.first(AlarmKind::sensor_fault) < 45);
    CHECK(night.percent(State::ok, 20, 88) == 100);
    CHECK(night.at(70).status.respiration_rate.value().source.role == Role::chamber);
    CHECK(night.percent(State::alert2, 102) == 100);
}

TEST_CASE("a pad that only rattles cannot veto the alarm of one that follows the sleeper") {
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult}) {
        Scenario night({.sleeper = sleeper,
                        .channels = {{{Role::mat}}, {{Role::mat, 2}, 0, 0.001}},
                        .events = {{EventKind::apnea, 90}}});
        night.alter([](const Channel& channel, Seconds start, std::span<float> samples) {
            for (std::size_t index = 0; channel.id.number == 2 && std::fmod(start, 7) < 1.5 && index < samples.size();
                 ++index) {
                const Seconds time = start + static_cast<double>(index) / channel.rate_hz;
                samples[index] += static_cast<float>(300 * std::sin(4.1 * time) + 200 * std::sin(0.9 * time * time));
            }
        });
        night.run_until(180);
        INFO(night.timeline());
        CHECK(night.percent(State::ok, 20, 95) == 100);
        CHECK(night.percent(State::alert2, 93 + settings_for(sleeper).alarms.apnea_s[2]) == 100);
    }
}

TEST_CASE("a sensor unplugged and put back during an apnea leaves the siren on time") {
    Scenario night({.events = {{EventKind::apnea, 40}, {EventKind::no_data, 42, 5}}});
    night.run_until(90);
    INFO(night.timeline());
    CHECK(night.percent(State::ok, 46) == 0);
    CHECK(night.percent(State::alert2, 62) == 100);
}

TEST_CASE("hazards 5 and 6: with a pressure switch an empty bed stands by, and without one it alarms") {
    for (const bool with_switch : {true, false}) {
        Scenario night({.channels = with_switch ? channels_of({Role::mat, Role::presence}) : channels_of({Role::mat}),
                        .events = {{EventKind::movement, 57, 4}, {EventKind::empty_bed, 60, 100}}});
        night.run_until(200);
        INFO(night.timeline());
        CHECK(night.percent(with_switch ? State::standby : State::alert2, 85, 159) == 100);
        CHECK((night.first_siren() == forever) == with_switch);
        CHECK(night.status().state == State::ok);
    }
}

TEST_CASE("an adult's eight hours on a pad and an airway sensor are quiet, and the arrest at dawn is caught") {
    constexpr Seconds dawn = 8 * 3600;
    sim::Script script{.sleeper = Sleeper::adult,
                       .channels = {{{Role::mat}, 100}, {{Role::airway}}},
                       .events = {{EventKind::arrest, dawn}}};
    for (int hour = 0; hour < 8; ++hour) {
        const Seconds at = 600 + 3600 * hour;
        script.events.push_back({EventKind::turn, at, forever, hour % 2 == 0 ? -0.6 : 1.2});
        script.events.push_back({EventKind::movement, at + 900, 20});
        script.events.push_back({EventKind::apnea, at + 1800, 10});
        script.events.push_back(
            {.kind = EventKind::no_data, .at = at + 2400, .duration = 30, .channel = ChannelId{Role::mat}});
    }
    Scenario night(script);
    night.run_until(dawn + 30);
    INFO(night.timeline());
    CHECK(night.first_alert() > dawn);
    CHECK(night.percent(State::alert2, dawn + 13) == 100);
    CHECK(night.heart_rate(30, dawn).right > 95);
    CHECK(night.breath_rate(30, dawn).right > 95);
}

TEST_CASE("hazard 10: a second sleeper hides an apnea, as the manual warns") {
    struct Bedfellow : SampleSink {
        void push(const SampleBlock& block) override {
            samples.insert(samples.end(), block.samples.begin(), block.samples.end());
        }
        std::vector<float> samples;
    } bedfellow;
    sim::SimulatedBed({.sleeper = Sleeper::child, .seed = 2}).read_until(130, bedfellow);
    Scenario night({.events = {{EventKind::apnea, 60}}});
    night.alter([&, next = std::size_t{0}](const Channel&, Seconds, std::span<float> samples) mutable {
        std::ranges::for_each(samples, [&](float& sample) { sample = (sample + bedfellow.samples.at(next++)) / 2; });
    });
    CHECK(night.run_until(120).first(AlarmKind::apnea) == forever);
}

TEST_CASE("hazard 19: the pipeline reads the same at any time on the clock, and alarms with no samples at all") {
    Pipeline pipeline(settings_for(Sleeper::infant), {{{Role::mat}, 250}}, 3e7);
    pipeline.advance(3e7 + 1);
    CHECK(pipeline.status().state == State::starting);
    pipeline.advance(3e7 + 5);
    CHECK(pipeline.status().state == State::fault);
}

TEST_CASE("channels that cannot be taken are refused by name") {
    const PipelineSettings settings = settings_for(Sleeper::infant);
    CHECK_THROWS_WITH(Pipeline(settings, {{{Role::mat}, 250}, {{Role::mat}, 100}}), "two channels are both mat");
    CHECK_THROWS_AS(Pipeline(settings, {{{Role::mat}, 1e9}}), std::invalid_argument);
}

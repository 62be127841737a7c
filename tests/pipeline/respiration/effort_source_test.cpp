#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <cmath>
#include <numbers>
#include <random>

#include "pipeline/respiration/effort_source.hpp"

namespace bedwatch::respiration {
namespace {

float sine(double hz, Seconds time) { return static_cast<float>(std::sin(2 * std::numbers::pi * hz * time)); }

/// Steps a source through `signal` with no heartbeat known, and calls `each` after every step.
void run(EffortSource& source, Seconds start, Seconds length, const auto& signal, const auto& each) {
    const RhythmReport nothing;
    for (int step = 0; step < length / step_s; ++step) {
        std::array<float, 10> samples{};
        for (std::size_t index = 0; index < samples.size(); ++index) {
            samples[index] = signal(step * step_s + static_cast<double>(index) / body_rate_hz);
        }
        const Block block{.start = start + step * step_s, .samples = samples, .working = true};
        source.step({&block, 1}, {nothing, nothing});
        each(step * step_s);
    }
}

RhythmReport report_of(Profile profile, Role role, Seconds start, Seconds length, const auto& signal) {
    EffortSource source(defaults_for(profile).detection, 0, role);
    source.restart();
    run(source, start, length, signal, [](Seconds) {});
    return source.report();
}

TEST_CASE("each breath is one event, dated at its turn whatever the filter's delay") {
    for (const Profile profile : {Profile::infant, Profile::child, Profile::adult, Profile::classic}) {
        CAPTURE(name(profile));
        const double hz = profile == Profile::adult ? 0.25 : 0.5;
        const RhythmReport report =
            report_of(profile, Role::effort, 1e6, 30 / hz, [hz](Seconds time) { return sine(hz, time); });
        REQUIRE(report.events.size() > 20);
        for (std::size_t age = 0; age < 20; ++age) {
            CHECK(std::abs(sine(hz, report.events.back(age) - 1e6)) > 0.9F);
            CHECK(report.events.back(age) - report.events.back(age + 1) == doctest::Approx(1 / hz).epsilon(0.05));
        }
    }
}

TEST_CASE("gain, polarity and bias change neither the breaths nor the rate") {
    const auto breathing = [](Seconds time) {
        return (1 + 0.3F * sine(0.07, time)) * sine(0.7, time + 0.3 * sine(0.05, time)) +
               0.02F * sine(7.3, time * time);
    };
    const RhythmReport plain = report_of(Profile::infant, Role::effort, 0, 50, breathing);
    REQUIRE(plain.per_minute);
    CHECK(rc::check([&] {
        const float gain =
            std::pow(10.0F, static_cast<float>(*rc::gen::inRange(-6, 7))) * *rc::gen::element(-1.0F, 1.0F);
        const float bias = gain * static_cast<float>(*rc::gen::inRange(-1000, 1000));
        const RhythmReport scaled = report_of(Profile::infant, Role::effort, 0, 50,
                                              [&](Seconds time) { return bias + gain * breathing(time); });
        RC_ASSERT(scaled.events.size() + 1 - plain.events.size() <= 2U);
        RC_ASSERT(std::abs(scaled.last_effort - plain.last_effort) < 0.21);
        RC_ASSERT(std::abs(scaled.per_minute.value_or(0) - *plain.per_minute) < 0.3F);
    }));
}

TEST_CASE("hazard 4: an hour of noise gives no breath and no quality") {
    std::minstd_rand random(1);
    const RhythmReport report =
        report_of(Profile::infant, Role::mat, 0, 3600, [&](Seconds) { return static_cast<float>(random() % 1000); });
    CHECK(report.events.empty());
    CHECK(report.quality == 0);
    CHECK_FALSE(report.following());
}

TEST_CASE("the trace of a set band holds that band and little else") {
    const auto shown_size = [](double hz) {
        EffortSource source(defaults_for(Profile::classic).detection, 0, Role::mat);
        source.restart();
        float peak = 0;
        run(
            source, 0, 40, [&](Seconds time) { return sine(hz, time); },
            [&](Seconds time) { peak = time < 20 ? 0 : std::max(peak, std::ranges::max(source.report().trace)); });
        return peak;
    };
    CHECK(shown_size(0.7) > 0.8F);
    CHECK(shown_size(0.1) < 0.03F);
    CHECK(shown_size(1.4) < 0.03F);
}

}  // namespace
}  // namespace bedwatch::respiration

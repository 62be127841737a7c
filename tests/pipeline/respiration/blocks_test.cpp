#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <cmath>
#include <numbers>
#include <random>

#include "pipeline/respiration/breath_source.hpp"

namespace bedwatch::respiration {
namespace {

float sine(double hz, Seconds time) { return static_cast<float>(std::sin(2 * std::numbers::pi * hz * time)); }

BreathBand band_of(Profile profile, Role role = Role::mat) { return {defaults_for(profile).detection, role}; }

/// Steps a source through `signal` with no heartbeat known, and calls `each` after every step.
void run(BreathSource& source, Seconds start, Seconds length, const auto& signal, const auto& each) {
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

RhythmReport report_of(const BreathBand& band, Seconds start, Seconds length, const auto& signal) {
    BreathSource source(band, 0, body_rate_hz, nullptr);
    source.restart();
    run(source, start, length, signal, [](Seconds) {});
    return source.report();
}

TEST_CASE("each breath is one event, dated at its turn whatever the filter's delay") {
    for (const Profile profile : {Profile::infant, Profile::child, Profile::adult, Profile::classic}) {
        const RhythmReport report =
            report_of(band_of(profile, Role::effort), 1e6, 60, [](Seconds time) { return sine(0.5, time); });
        REQUIRE(report.events.size() > 20);
        for (std::size_t age = 0; age < 20; ++age) {
            CHECK(std::abs(sine(0.5, report.events.back(age) - 1e6)) > 0.9F);
            CHECK(report.events.back(age) - report.events.back(age + 1) == doctest::Approx(2).epsilon(0.05));
        }
    }
}

TEST_CASE("gain, polarity and bias change neither the breaths nor the rate") {
    const auto breathing = [](Seconds time) {
        return (1 + 0.3F * sine(0.07, time)) * sine(0.7, time + 0.3 * sine(0.05, time)) +
               0.02F * sine(7.3, time * time);
    };
    const RhythmReport plain = report_of(band_of(Profile::infant), 0, 50, breathing);
    REQUIRE(plain.per_minute);
    CHECK(rc::check([&] {
        const float gain =
            std::pow(10.0F, static_cast<float>(*rc::gen::inRange(-6, 7))) * *rc::gen::element(-1.0F, 1.0F);
        const float bias = gain * static_cast<float>(*rc::gen::inRange(-1000, 1000));
        const RhythmReport scaled =
            report_of(band_of(Profile::infant), 0, 50, [&](Seconds time) { return bias + gain * breathing(time); });
        RC_ASSERT(scaled.events.size() == plain.events.size());
        RC_ASSERT(std::abs(scaled.last_event() - plain.last_event()) < 0.11);
        RC_ASSERT(std::abs(scaled.per_minute.value_or(0) - *plain.per_minute) < 0.3F);
    }));
}

TEST_CASE("hazard 4: an hour of noise gives no breath and no quality") {
    std::minstd_rand random(1);
    const RhythmReport report =
        report_of(band_of(Profile::infant), 0, 3600, [&](Seconds) { return static_cast<float>(random() % 1000); });
    CHECK(report.events.empty());
    CHECK(report.quality == 0);
    CHECK_FALSE(report.following());
}

TEST_CASE("the trace of a set band holds that band and little else") {
    const auto shown_size = [](double hz) {
        BreathSource source(band_of(Profile::classic), 0, body_rate_hz, nullptr);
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

TEST_CASE("the noise is measured beneath breathing a hundred times as large") {
    const BreathBand band = band_of(Profile::infant);
    NoiseFloor noise(band, body_rate_hz);
    std::minstd_rand random(2);
    std::uniform_real_distribution<float> white(-std::numbers::sqrt3_v<float>, std::numbers::sqrt3_v<float>);
    for (int index = 0; index < 3000; ++index) {
        const float sample = white(random) + 100 * sine(0.7, index / body_rate_hz);
        noise.push({&sample, 1}, false);
    }
    const double expected = std::sqrt(band.pass.high_hz / (body_rate_hz / 2));
    CHECK(noise.rms().value_or(0) / expected == doctest::Approx(1).epsilon(0.25));
}

TEST_CASE("a drift or a step is no pair of strokes") {
    HalfCycleDetector finder(6);
    for (int index = 0; index < 600; ++index) {
        const Seconds time = index / trace_rate_hz;
        finder.push(time, static_cast<float>(-0.1 * time) + (time > 30 ? 5.0F : 0.0F), 1);
    }
    REQUIRE(finder.strokes().size() == 1);
    CHECK_FALSE(finder.strokes().back().linked);
}

TEST_CASE("a line is measured in pace, size and phase, and a wavering one scatters") {
    std::array<float, 96> steady{};
    std::array<float, 96> wavering{};
    for (std::size_t index = 0; index < steady.size(); ++index) {
        const Seconds time = static_cast<double>(index) / trace_rate_hz;
        steady[index] = 3 * sine(0.83, time) + static_cast<float>(40 + time);
        wavering[index] = 3 * sine(0.83, time + 0.08 * sine(0.15, time));
    }
    LineFit fit(steady.size());
    fit.begin(steady);
    const Line line = fit.strongest().value();
    CHECK(line.turn == doctest::Approx(2 * std::numbers::pi * 0.083).epsilon(0.002));
    CHECK(line.size() == doctest::Approx(6).epsilon(0.02));
    CHECK(line.scatter < 0.02);
    fit.subtract(line);
    CHECK(dsp::span_of(fit.rest()) < 0.4F);

    fit.begin(wavering);
    CHECK(fit.strongest().value().scatter > 0.1);
}

TEST_CASE("hazard 2: the ripple is what is locked to the beats, not the breathing beside it") {
    const auto ripple_of = [](float locked) {
        CardiogenicArtifact ripple;
        dsp::SlidingWindow trace(200);
        EventTimes beats;
        for (int index = 0; index < 400; ++index) {
            const Seconds time = index / trace_rate_hz;
            trace.push(locked * sine(1, time) + sine(0.3, time));
            if (index % 10 == 0) {
                beats.push(time);
            }
            ripple.update(trace, time, beats, 0);
        }
        return ripple.size();
    };
    CHECK(ripple_of(1) == doctest::Approx(2).epsilon(0.1));
    CHECK(ripple_of(0) < 0.15F);
}

TEST_CASE("hazard 8: the period is the whole breath even when its second harmonic is the larger") {
    Autocorrelation repetition(band_of(Profile::adult));
    for (int index = 0; index < 600; ++index) {
        const Seconds time = index / trace_rate_hz;
        repetition.push(0.5F * sine(0.25, time) + sine(0.5, time));
    }
    CHECK(repetition.best().length == doctest::Approx(4).epsilon(0.02));
    CHECK(repetition.best().strength > 0.9F);
}

}  // namespace
}  // namespace bedwatch::respiration

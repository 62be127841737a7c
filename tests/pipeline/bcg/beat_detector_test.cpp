#include "pipeline/bcg/beat_detector.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <functional>
#include <random>

namespace bedwatch::bcg {
namespace {

constexpr double sample_hz = 50;
constexpr Seconds beat_every_s = 0.87;

double wave_at(double hz, Seconds time) { return std::cos(2 * std::numbers::pi * hz * time); }

/// A burst at 6 Hz, strongest at each multiple of `beat_every_s`.
double beats_at(Seconds time) {
    const Seconds from_beat = std::remainder(time, beat_every_s);
    return std::exp(-from_beat * from_beat / 0.015) * wave_at(6, from_beat);
}

/// Plays an adult's mat to a finder. Times given to a signal start at zero; the finder's clock does not.
struct Mat {
    static constexpr Seconds epoch = 1e6;

    BeatDetector detector{{sample_hz, {2.5, 20}, 1.1, {25, 200}}};
    std::mt19937 random{1};
    double gain = 1;
    double bias = 0;
    int steps = 0;

    /// Near normal, with unit variance, and the same on every platform.
    double noise() {
        double sum = 0;
        for (int draw = 0; draw < 3; ++draw) {
            sum += static_cast<double>(random()) / std::mt19937::max();
        }
        return 2 * sum - 3;
    }

    const RhythmReport& play(Seconds until, const std::function<double(Seconds)>& signal, double noise_size = 0.02) {
        static const RhythmReport nothing;
        for (; steps * step_s < until; ++steps) {
            Waveform::Trace samples{};
            for (std::size_t index = 0; index < samples.size(); ++index) {
                const Seconds time = steps * step_s + static_cast<double>(index) / sample_hz;
                samples[index] = static_cast<float>(bias + gain * (signal(time) + noise_size * noise()));
            }
            detector.step({.start = epoch + steps * step_s, .samples = samples, .working = true}, {nothing, nothing});
        }
        return detector.report();
    }

    Seconds last_sign() const {
        return std::max(detector.report().last_event(), detector.report().last_effort) - epoch;
    }
};

double stillness(Seconds /*time*/) { return 0; }

TEST_CASE("every beat is found once, at its true time, hours on") {
    Mat mat;
    for (const Seconds until : {70.0, 7200.0}) {
        const EventTimes& events = mat.play(until, beats_at).events;
        REQUIRE(events.size() == 64);
        for (std::size_t age = 0; age + 1 < events.size(); ++age) {
            REQUIRE(std::abs(std::remainder(events.back(age) - Mat::epoch, beat_every_s)) < 0.05);
            CHECK(std::abs(events.back(age) - events.back(age + 1) - beat_every_s) < 0.01);
        }
        CHECK(until - mat.last_sign() < 1.6);
    }
}

TEST_CASE("the amplitude of beats is linear in their size") {
    Mat mat;
    const float at_rest = mat.play(40, beats_at).amplitude;
    Seconds until = 40;
    for (const double size : {0.6, 1.0, 1.5}) {
        until += 30;
        const float amplitude = mat.play(until, [size](Seconds time) { return size * beats_at(time); }).amplitude;
        CHECK(std::abs(amplitude / at_rest / size - 1) < 0.03);
    }
}

TEST_CASE("beats do not depend on gain, polarity or bias") {
    const RhythmReport usual = Mat().play(25, beats_at);
    REQUIRE(usual.per_minute);
    CHECK(rc::check([&usual] {
        Mat mat;
        mat.gain = std::pow(10.0, *rc::gen::inRange(-60, 60) / 10.0) * (*rc::gen::arbitrary<bool>() ? 1 : -1);
        mat.bias = mat.gain * *rc::gen::inRange(-500, 500);
        const RhythmReport& report = mat.play(25, beats_at);
        RC_ASSERT(std::abs(report.last_event() - usual.last_event()) < 0.002);
        RC_ASSERT(std::abs(report.per_minute.value_or(0) - usual.per_minute.value_or(0)) < 0.1F);
    }));
}

TEST_CASE("quality falls as the noise rises, and noise alone has none") {
    const RhythmReport clean = Mat().play(90, beats_at);
    const RhythmReport faint = Mat().play(90, beats_at, 0.55);
    const RhythmReport none = Mat().play(600, stillness, 1);
    CHECK(clean.quality > 0.9);
    CHECK_FALSE(clean.weak);
    CHECK(faint.per_minute.value_or(0) == doctest::Approx(60 / beat_every_s).epsilon(0.05));
    CHECK(faint.quality < 0.7 * clean.quality);
    CHECK(none.quality == 0);
    CHECK(none.events.empty());
    CHECK_FALSE(none.following());
}

TEST_CASE("hazard 4: a clean stop keeps tracking and quality, and gives no beat") {
    Mat mat;
    const float quality = mat.play(40, beats_at).quality;
    const RhythmReport& report = mat.play(600, stillness);
    CHECK(mat.last_sign() < 40.2);
    CHECK(report.following());
    CHECK(report.quality > 0.9 * quality);
    CHECK_FALSE(report.per_minute);
}

TEST_CASE("a heart that noise hides is lost, and is known to have stopped when the noise goes with it") {
    Mat mat;
    mat.play(40, beats_at);
    CHECK_FALSE(mat.play(70, stillness, 0.5).following());
    CHECK(mat.last_sign() < 45);
    CHECK(mat.play(74, stillness).following());
    CHECK(std::abs(mat.last_sign() - 70) < 0.5);
    SUBCASE("and more noise does not move that moment") {
        mat.play(90, stillness, 0.5);
        mat.play(100, stillness);
        CHECK(mat.last_sign() < 70.5);
    }
}

TEST_CASE("hazard 7: a heart that shrinks to a fifth is found again within ten seconds") {
    Mat mat;
    mat.play(40, beats_at);
    mat.play(
        50, [](Seconds time) { return 0.2 * beats_at(time); }, 0.005);
    CHECK(mat.last_sign() > 47);
}

TEST_CASE("a far fainter heart, as through the mattress from another sleeper, does not end a stop") {
    Mat mat;
    mat.play(40, beats_at);
    CHECK(mat.play(
                 200, [](Seconds time) { return 0.04 * beats_at(time); }, 0.002)
              .following());
    CHECK(mat.last_sign() < 40.2);
}

TEST_CASE("hazard 1: a tone that starts as the heart stops is not taken for it") {
    for (const double hz : {3.4, 5.75, 6.9, 12.0}) {
        CAPTURE(hz);
        Mat mat;
        mat.play(40, beats_at);
        mat.play(120, [hz](Seconds time) { return 0.5 * wave_at(hz, time); });
        CHECK(mat.last_sign() < 43);
    }
}

TEST_CASE("hazard 8: the corner of each breath is not a slow heart") {
    const auto breaths = [](Seconds time) { return std::abs(wave_at(0.35, time + 0.3 * wave_at(0.03, time))); };
    CHECK(Mat().play(120, breaths, 0.002).events.empty());
}

TEST_CASE("a mat that feels only the first harmonics of the heart gives its rate") {
    const auto swell = [](Seconds time) {
        const Seconds wandering = time + 0.15 * wave_at(0.07, time);
        return wave_at(1.5, wandering) + 0.8 * wave_at(4.5, wandering) + 5 * wave_at(0.25, time);
    };
    CHECK(Mat().play(60, swell, 0.6).per_minute.value_or(0) == doctest::Approx(90).epsilon(0.06));
}

TEST_CASE("hazard 8: a beat with a second burst half way to the next is not counted twice") {
    Mat mat;
    const auto echoing = [](Seconds time) { return beats_at(time) + 0.6 * beats_at(time - 0.45 * beat_every_s); };
    for (Seconds until = 1; until < 60; ++until) {
        CHECK(mat.play(until, echoing).per_minute.value_or(0) < 80);
    }
    CHECK(mat.detector.report().per_minute.value_or(0) == doctest::Approx(60 / beat_every_s).epsilon(0.02));
}

}  // namespace
}  // namespace bedwatch::bcg

#include "pipeline/ecg_ppg/line_tracker.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "hal/sim/portable_math.hpp"
#include "pipeline/ecg_ppg/resonant_peak_detector.hpp"

using namespace bedwatch;
using namespace bedwatch::ecg_ppg;

TEST_CASE("a stronger line that passes does not capture the tracker, and a lasting move does") {
    constexpr double rate_hz = 25;
    LineTracker tracker(rate_hz, 7, {30, 200});
    dsp::PowerSpectrum window = tracker.make_window();
    int index = 0;
    const auto play = [&](int seconds, double at_90, double at_150) {
        LineTracker::Line line;
        for (int second = 0; second < seconds; ++second) {
            for (int sample = 0; sample < rate_hz; ++sample) {
                const double time = index++ / rate_hz;
                window.push(static_cast<float>(at_90 * sim::sine(1.5 * time) + at_150 * sim::sine(2.5 * time)));
            }
            line = tracker.update(window.measure());
        }
        return line;
    };
    CHECK(play(3, 0, 0).certainty == 0);
    CHECK(play(20, 1, 0).per_minute == doctest::Approx(90).epsilon(0.02));
    CHECK(std::ranges::max(window.measure()) == doctest::Approx(1).epsilon(0.1));
    CHECK(play(8, 1, 1.5).per_minute == doctest::Approx(90).epsilon(0.02));
    CHECK(play(12, 0, 1).per_minute == doctest::Approx(150).epsilon(0.02));
}

TEST_CASE("crests are counted once a cycle, and end with the rhythm") {
    ResonantPeakDetector crests(5);
    int index = 0;
    const auto count = [&](int seconds, double size) {
        int found = 0;
        for (const int end = index + 5 * seconds; index < end; ++index) {
            const double turns = index / 20.0;
            found +=
                crests.process(static_cast<float>(size * (sim::sine(turns) + 0.8 * sim::sine(2 * turns))), 15, true)
                    ? 1
                    : 0;
        }
        return found;
    };
    count(8, 1);
    CHECK(count(60, 1) == 15);
    CHECK(count(600, 0.15) <= 1);
    CHECK(count(60, 0.7) >= 14);
}

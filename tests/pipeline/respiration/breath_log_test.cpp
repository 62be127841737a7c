#include "pipeline/respiration/breath_log.hpp"

#include <doctest/doctest.h>

namespace bedwatch::respiration {
namespace {

constexpr Seconds frame_s = 0.2;

/// Odds that say yes to these statements, no to the other directions, and nothing of the look backs.
Activations odds_of(std::initializer_list<std::size_t> statements) {
    Activations odds{};
    std::fill_n(odds.begin(), breathed, -5.0F);
    for (const std::size_t statement : statements) {
        odds[statement] = 5;
    }
    return odds;
}

/// A breath of `period_s` from each multiple of that, rising first.
void breathe(BreathLog& log, Seconds from, Seconds to, Seconds period_s, bool credible = true) {
    for (int frame = 0; frame < std::lround((to - from) / frame_s); ++frame) {
        const Seconds start = from + frame * frame_s;
        const std::size_t way = std::fmod(start + frame_s / 2, period_s) < period_s / 2 ? rising : falling;
        log.update(start + frame_s, odds_of({way, way + 1}), credible);
    }
}

TEST_CASE("a breath is dated by its rise, and the alarm's clock by its last turn") {
    BreathLog log(frame_s, {});
    breathe(log, 0, 10, 2);
    CHECK(log.breaths().size() == 5);
    CHECK(log.breaths().back() == doctest::Approx(8));
    CHECK(log.last_effort() == doctest::Approx(9));
    CHECK(breath_rate(log.halves(), 10, 6).value_or(BreathRate()).period == doctest::Approx(2));
}

TEST_CASE("whatever the network says, nothing is written while the trace is not credible") {
    BreathLog log(frame_s, {});
    breathe(log, 0, 10, 2);
    breathe(log, 10, 30, 2, false);
    log.update(30, odds_of({breathed, breathed + 1}), false);
    CHECK(log.last_effort() == doctest::Approx(9));
}

TEST_CASE("breaths that the network thinks better of are taken back, and no earlier ones") {
    BreathLog log(frame_s, {});
    breathe(log, 0, 20, 2);
    Activations odds = odds_of({});
    std::fill_n(&odds[breathed], 3, -5.0F);
    log.update(20, odds, true);
    CHECK(log.last_effort() == doctest::Approx(13));
    CHECK(log.breaths().back() == doctest::Approx(12));
}

TEST_CASE("a breath that is sure but undated counts from the earliest that it can have been") {
    BreathLog log(frame_s, {});
    breathe(log, 0, 10, 2);
    log.update(20, odds_of({breathed + 1}), true);
    CHECK(log.last_effort() == doctest::Approx(16));
}

TEST_CASE("a pause or a hidden stretch does not lower the rate") {
    BreathLog log(frame_s, {});
    breathe(log, 0, 8, 2);
    breathe(log, 16, 20, 2);
    log.interrupt();
    breathe(log, 22, 26, 2);
    CHECK(breath_rate(log.halves(), 26, 6).value_or(BreathRate()).period == doctest::Approx(2));
}

TEST_CASE("with a set band, a pace outside it does not count") {
    BreathLog log(frame_s, Range{0.4, 0.98});
    breathe(log, 0, 12, 2);
    CHECK(log.last_effort() > 11);
    breathe(log, 12, 40, 4);
    CHECK(log.last_effort() < 18);
}

}  // namespace
}  // namespace bedwatch::respiration

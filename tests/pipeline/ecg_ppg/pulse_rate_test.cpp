#include "pipeline/ecg_ppg/pulse_rate.hpp"

#include <doctest/doctest.h>

using namespace bedwatch;
using ecg_ppg::PulseRate;

namespace {

/// An adult's rate just after twenty beats a second apart and then these intervals.
float rate_after(std::initializer_list<Seconds> intervals, PulseRate::Link link = PulseRate::Link::direct,
                 Seconds wait_s = 0) {
    PulseRate rate(defaults_for(Profile::adult).detection);
    Seconds time = 0;
    for (int beat = 0; beat < 20; ++beat) {
        rate.add(time += 1, PulseRate::Link::direct);
    }
    for (const Seconds interval : intervals) {
        rate.add(time += interval, link);
    }
    return rate.at(time + wait_s).per_minute.value_or(0);
}

}  // namespace

TEST_CASE("hazard 8: two slow intervals show at once, and one pause does not") {
    CHECK(rate_after({1.9, 2}) == doctest::Approx(30));
    CHECK(rate_after({2}) > 45);
    CHECK(rate_after({0.5, 2}) > 45);
}

TEST_CASE("a heart slower than the profile's range has a rate until it stops") {
    CHECK(rate_after({6, 6, 6}, PulseRate::Link::direct, 5) == doctest::Approx(10));
    CHECK(rate_after({6, 6, 6}, PulseRate::Link::direct, 13) == 0);
}

TEST_CASE("a suspect interval counts only towards a slow run, and a broken one not at all") {
    CHECK(rate_after({2}, PulseRate::Link::suspect) == doctest::Approx(60));
    CHECK(rate_after({2, 2}, PulseRate::Link::suspect) == doctest::Approx(30));
    CHECK(rate_after({2, 2}, PulseRate::Link::broken) != doctest::Approx(30));
}

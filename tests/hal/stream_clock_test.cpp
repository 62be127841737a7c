#include "hal/stream_clock.hpp"

#include <doctest/doctest.h>

using namespace bedwatch;

TEST_CASE("a late wake-up hardly moves a block's date") {
    hal::StreamClock clock;
    CHECK(clock.date(0.1, 10.1) == doctest::Approx(10));
    CHECK(std::abs(clock.date(0.1, 10.23) - 10.1) < 0.001);
}

TEST_CASE("a device's clock that is 2% out stays within a tenth of a second all night") {
    for (const double true_block_s : {0.098, 0.102}) {
        hal::StreamClock clock;
        Seconds worst_s = 0;
        for (int block = 1; block < 288'000; ++block) {
            const Seconds end = block * true_block_s;
            worst_s = std::max(worst_s, std::abs(clock.date(0.1, end) + 0.1 - end));
        }
        CHECK(worst_s < 0.1);
    }
}

TEST_CASE("lost samples leave a gap") {
    hal::StreamClock clock;
    clock.date(0.1, 10.1);
    CHECK(clock.date(0.1, 12) == doctest::Approx(11.9));
    clock.restart();
    CHECK(clock.date(0.1, 12.3) == doctest::Approx(12.2));
}

#include "daemon/service/panel/on_time_limit.hpp"

#include <doctest/doctest.h>

using bedwatch::service::OnTimeLimit;

TEST_CASE("hazard 14: a request that sticks is cut off, and stays cut off until a rest") {
    OnTimeLimit limit(3);
    CHECK(limit.allow(true, 10));
    CHECK(limit.cut_at() == 13);
    CHECK(limit.allow(true, 12.99));
    CHECK_FALSE(limit.allow(true, 13));
    CHECK_FALSE(limit.allow(true, 500));
    CHECK_FALSE(limit.allow(false, 501));
    CHECK(limit.allow(true, 502));
}

TEST_CASE("hazard 14: a stuttering request is one run") {
    OnTimeLimit limit(3);
    int allowed = 0;
    for (int step = 0; step < 600; ++step) {
        allowed += limit.allow(step % 2 == 0, step * 0.125) ? 1 : 0;
    }
    CHECK(allowed == 12);
}

TEST_CASE("bursts with listening gaps are never cut") {
    OnTimeLimit limit(3);
    for (int burst = 0; burst < 100; ++burst) {
        CHECK(limit.allow(true, burst * 5));
        CHECK(limit.allow(true, burst * 5 + 1.9));
        CHECK_FALSE(limit.allow(false, burst * 5 + 2));
    }
}

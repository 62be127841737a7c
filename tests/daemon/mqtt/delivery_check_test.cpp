#include "daemon/mqtt/delivery_check.hpp"

#include <doctest/doctest.h>

using namespace bedwatch;
using namespace bedwatch::mqtt;

namespace {

Queued event(std::uint64_t receipt, Seconds time) { return {{.receipt = receipt}, time}; }

}  // namespace

TEST_CASE("hazard 34: a confirmed message counts as delivered only when an echo follows") {
    DeliveryCheck check;
    check.take_verdict(event(1, 0), true, 0);
    CHECK(check.take_echo(1) == std::vector<std::uint64_t>{1});
    for (int now = 2; now < 20; ++now) {
        check.take_answer(now);
        CHECK(check.refused() == (now >= 9));
    }
    check.take_verdict(event(2, 19), true, 19);
    CHECK(check.take_retries(16, 19.5).empty());
    CHECK(check.take_echo(20).empty());
    CHECK_FALSE(check.refused());
    CHECK(check.take_retries(16, 20).at(0).message.receipt == 2);
}

TEST_CASE("hazard 34: a message that is denied is tried again every 5 s") {
    DeliveryCheck check;
    check.take_verdict(event(1, 0), false, 0);
    CHECK(check.take_echo(4).empty());
    CHECK(check.refused());
    CHECK(check.take_retries(16, 4.9).empty());
    check.take_verdict(check.take_retries(16, 5).at(0), true, 5);
    CHECK_FALSE(check.refused());
    CHECK(check.take_echo(6) == std::vector<std::uint64_t>{1});
}

TEST_CASE("a broker that is away is not said to refuse") {
    DeliveryCheck check;
    check.take_echo(0);
    check.take_answer(0);
    check.take_answer(3600);
    CHECK_FALSE(check.refused());
}

#include <doctest/doctest.h>

#include "daemon/service/bounded_queue.hpp"
#include "daemon/service/log.hpp"
#include "daemon/service/token_bucket.hpp"

namespace bedwatch::service {
namespace {

TEST_CASE("a full queue drops its oldest item") {
    BoundedQueue<int> queue(2);
    CHECK(queue.push(1));
    CHECK(queue.push(2));
    CHECK(!queue.push(3));
    CHECK(queue.pop() == 2);
    CHECK(queue.pop() == 3);
    CHECK(!queue.pop());
}

TEST_CASE("hazard 20: a flood gets one burst and then the steady rate") {
    TokenBucket bucket(2, 20);
    int taken = 0;
    for (int tick = 0; tick <= 10'100; ++tick) {
        taken += bucket.take(tick / 1000.0) ? 1 : 0;
    }
    CHECK(taken == 40);
}

TEST_CASE("outside text cannot forge a log line") {
    CHECK(one_printable_line("a\n<3>b\033[2J") == "a <3>b [2J");
    CHECK(one_printable_line(std::string(5000, 'x')).size() == 1000);
}

}  // namespace
}  // namespace bedwatch::service

#include "daemon/service/realtime.hpp"

#include <doctest/doctest.h>
#include <sched.h>

#include <thread>

#include "hal/os/clock.hpp"

namespace bedwatch::service {
namespace {

TEST_CASE("a real-time thread that spins is made an ordinary one") {
    std::thread([] {
        if (!enter_real_time()) {
            MESSAGE("real-time priority is not permitted here, so this was not tried");
            return;
        }
        const Seconds give_up = hal::monotonic_now() + 5;
        while (sched_getscheduler(0) == SCHED_FIFO && hal::monotonic_now() < give_up) {
        }
        CHECK(sched_getscheduler(0) == SCHED_OTHER);
    }).join();
}

}  // namespace
}  // namespace bedwatch::service

#include "hal/os/clock.hpp"

#include <cerrno>
#include <cmath>
#include <ctime>
#include <thread>

namespace bedwatch::hal {
namespace {

Seconds read_clock(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return static_cast<Seconds>(time.tv_sec) + static_cast<Seconds>(time.tv_nsec) * 1e-9;
}

}  // namespace

Seconds monotonic_now() { return read_clock(CLOCK_MONOTONIC); }

Seconds wall_now() { return read_clock(CLOCK_REALTIME); }

void sleep_until(Seconds deadline) {
    const Seconds whole = std::floor(deadline);
    timespec time{};
    time.tv_sec = static_cast<time_t>(whole);
    time.tv_nsec = static_cast<long>((deadline - whole) * 1e9);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, nullptr) == EINTR) {
    }
    // libfaketime breaks absolute sleeps, and a real-time thread must not spin.
    std::this_thread::sleep_for(std::chrono::duration<Seconds>(deadline - monotonic_now()));
}

}  // namespace bedwatch::hal

#include "daemon/service/realtime.hpp"

#include <link.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <span>

namespace bedwatch::service {
namespace {

/// Under the kernel's interrupt threads (50), which the sensors need.
constexpr int real_time_priority = 20;

/// Hundreds of times the longest turn of any real-time thread, and well inside the watchdog's period.
constexpr rlim_t longest_real_time_spell_us = 500'000;

/// A real-time thread that spins would starve the alarm loop on a single core. The kernel signals that very thread.
void demote_spinning_threads() {
    struct sigaction action {};
    action.sa_handler = [](int) { leave_real_time(); };
    action.sa_flags = SA_RESTART;
    sigaction(SIGXCPU, &action, nullptr);
    rlimit limit{};
    getrlimit(RLIMIT_RTTIME, &limit);
    limit.rlim_cur = std::min(limit.rlim_cur, longest_real_time_spell_us);
    setrlimit(RLIMIT_RTTIME, &limit);
}

/// The first object is the program itself.
int lock_first_object(dl_phdr_info* object, std::size_t /*size*/, void* /*data*/) {
    for (const auto& segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
        if (segment.p_type == PT_LOAD) {
            // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as integers
            mlock(reinterpret_cast<const void*>(object->dlpi_addr + segment.p_vaddr), segment.p_memsz);
        }
    }
    return 1;
}

}  // namespace

bool enter_real_time() {
    demote_spinning_threads();
    const sched_param parameters{.sched_priority = real_time_priority};
    const int policy = sched_getscheduler(0);
    return policy == SCHED_FIFO || policy == SCHED_RR || sched_setscheduler(0, SCHED_FIFO, &parameters) == 0;
}

void leave_real_time() {
    const sched_param parameters{};
    sched_setscheduler(0, SCHED_OTHER, &parameters);
}

bool lock_memory() {
    // Under a finite limit the lock could succeed now and make an allocation fail in the night. With the
    // limit at zero it succeeds only for a process that no limit binds.
    rlimit limit{};
    if (getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        limit.rlim_cur = 0;
        setrlimit(RLIMIT_MEMLOCK, &limit);
    }
    if (mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) != 0) {
        return false;
    }
    dl_iterate_phdr(lock_first_object, nullptr);
    return true;
}

}  // namespace bedwatch::service

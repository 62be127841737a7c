#include "daemon/service/realtime.hpp"

#include <link.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <span>

namespace bedwatch::service {
namespace {

/// Under the kernel's interrupt threads (50), which the sensors need.
constexpr int real_time_priority = 20;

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

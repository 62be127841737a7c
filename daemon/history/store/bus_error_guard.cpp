#include "daemon/history/store/bus_error_guard.hpp"

#include <unistd.h>

#include <csignal>

namespace bedwatch::history {
namespace {

thread_local volatile std::sig_atomic_t halts_on_bus_error = 0;

void on_bus_error(int number) {
    while (halts_on_bus_error != 0) {
        ::pause();
    }
    std::signal(number, SIG_DFL);
    std::raise(number);
}

}  // namespace

void halt_this_thread_on_bus_error() {
    halts_on_bus_error = 1;
    std::signal(SIGBUS, on_bus_error);
}

}  // namespace bedwatch::history

#include "daemon/service/signals.hpp"

#include <algorithm>
#include <cmath>

namespace bedwatch::service {

Signals::Signals() {
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    sigemptyset(&handled_);
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        sigaddset(&handled_, number);
    }
    pthread_sigmask(SIG_BLOCK, &handled_, nullptr);
}

Signal Signals::wait(Seconds timeout_s) const {
    double whole = 0;
    const double fraction = std::modf(std::max(timeout_s, 0.0), &whole);
    timespec timeout{};
    timeout.tv_sec = static_cast<time_t>(whole);
    timeout.tv_nsec = static_cast<long>(fraction * 1e9);
    const int number = sigtimedwait(&handled_, nullptr, &timeout);
    if (number < 0) {
        return Signal::none;
    }
    return number == SIGHUP ? Signal::reload : Signal::stop;
}

}  // namespace bedwatch::service

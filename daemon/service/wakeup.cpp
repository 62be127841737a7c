#include "daemon/service/wakeup.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <system_error>

namespace bedwatch::service {

Wakeup::Wakeup() : descriptor_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (descriptor_ < 0) {
        throw std::system_error(errno, std::generic_category(), "creating an event descriptor");
    }
}

Wakeup::~Wakeup() { close(descriptor_); }

void Wakeup::signal() const { eventfd_write(descriptor_, 1); }

bool Wakeup::wait(Seconds timeout_s) const {
    pollfd watched{.fd = descriptor_, .events = POLLIN, .revents = 0};
    eventfd_t count = 0;
    return poll(&watched, 1, static_cast<int>(std::ceil(std::max(timeout_s, 0.0) * 1000))) > 0 &&
           eventfd_read(descriptor_, &count) == 0;
}

}  // namespace bedwatch::service

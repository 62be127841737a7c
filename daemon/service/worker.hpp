#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <thread>

#include "daemon/service/wakeup.hpp"

namespace bedwatch::service {

/// What a worker's body sees of its owner.
struct Control {
    std::atomic<bool> stopping = false;
    Wakeup wakeup;

    /// Sleeps until woken or timed out. False once the worker should end.
    bool rest(Seconds timeout_s) const {
        if (!stopping) {
            wakeup.wait(timeout_s);
        }
        return !stopping;
    }
};

/// A named thread that cannot hold up an exit. One that is stuck in a driver, a resolver or a pipe is
/// left behind after a short wait, so its body must own, or share, all that it touches.
class Worker {
public:
    Worker(const char* name, std::function<void(const Control&)> body);
    ~Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    void wake() const;

private:
    struct Shared;
    std::shared_ptr<Shared> shared_;
    std::thread thread_;
};

}  // namespace bedwatch::service

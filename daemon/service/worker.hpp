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

/// `inherited` is for the threads between a sensor and the siren, which are real-time when their starter is.
enum class Priority : std::uint8_t { ordinary, inherited };

/// A named thread that cannot hold up an exit. One that is stuck in a driver, a resolver or a pipe is
/// left behind after a short wait, so its body must own, or share, all that it touches.
class Worker {
public:
    Worker(const char* name, std::function<void(const Control&)> body, Priority priority = Priority::ordinary);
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

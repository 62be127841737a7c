#pragma once

#include <mutex>

#include "daemon/service/priority_mutex.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::service {

/// The newest value from another thread. The lock is held only to copy it.
template <typename T>
class Latest {
public:
    /// Returns the value that it replaces.
    T put(T value) {
        const std::scoped_lock lock(mutex_);
        std::swap(value_, value);
        put_at_ = hal::monotonic_now();
        return value;
    }

    T get() const {
        const std::scoped_lock lock(mutex_);
        return value_;
    }

    /// True when its thread, which reports every second or sooner, is stuck in a driver.
    bool stale() const {
        constexpr Seconds patience_s = 5;
        const std::scoped_lock lock(mutex_);
        return hal::monotonic_now() - put_at_ > patience_s;
    }

private:
    mutable PriorityMutex mutex_;
    T value_{};
    Seconds put_at_ = hal::monotonic_now();
};

}  // namespace bedwatch::service

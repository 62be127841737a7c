#pragma once

#include <deque>
#include <mutex>
#include <optional>

#include "daemon/service/priority_mutex.hpp"

namespace bedwatch::service {

/// Carries items between threads. Neither end waits for the other: when full, the oldest item goes.
template <typename T>
class BoundedQueue {
public:
    explicit BoundedQueue(std::size_t capacity) : capacity_(capacity) {}

    /// False when an older item was dropped to make room.
    bool push(T item) {
        const std::lock_guard lock(mutex_);
        const bool had_room = items_.size() < capacity_;
        if (!had_room) {
            items_.pop_front();
        }
        items_.push_back(std::move(item));
        return had_room;
    }

    std::optional<T> pop() {
        const std::lock_guard lock(mutex_);
        if (items_.empty()) {
            return std::nullopt;
        }
        std::optional<T> item(std::move(items_.front()));
        items_.pop_front();
        return item;
    }

private:
    std::size_t capacity_;
    PriorityMutex mutex_;
    std::deque<T> items_;
};

}  // namespace bedwatch::service

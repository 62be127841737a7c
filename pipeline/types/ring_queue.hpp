#pragma once

#include <optional>

#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch {

/// A queue that drops its oldest item when full. Never allocates.
template <typename T, std::size_t Capacity>
class RingQueue {
public:
    void push(const T& item) {
        items_.push(item);
        waiting_ = std::min(waiting_ + 1, Capacity);
    }

    std::optional<T> take() { return waiting_ == 0 ? std::nullopt : std::optional(items_.back(--waiting_)); }

private:
    RingBuffer<T, Capacity> items_;
    std::size_t waiting_ = 0;
};

}  // namespace bedwatch

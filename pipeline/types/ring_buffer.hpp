#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace bedwatch {

/// The newest `Capacity` items of a stream. Never allocates.
template <typename T, std::size_t Capacity>
class RingBuffer {
public:
    void push(const T& item) {
        newest_ = (newest_ + 1) % Capacity;
        items_[newest_] = item;
        size_ = std::min(size_ + 1, Capacity);
    }
    void pop_back() {
        newest_ = (newest_ + Capacity - 1) % Capacity;
        --size_;
    }
    void clear() { size_ = 0; }

    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }

    /// `back(0)` is the newest item, `back(size() - 1)` the oldest.
    const T& back(std::size_t age = 0) const { return items_[(newest_ + Capacity - age) % Capacity]; }
    T& back(std::size_t age = 0) { return items_[(newest_ + Capacity - age) % Capacity]; }

private:
    std::array<T, Capacity> items_{};
    std::size_t newest_ = 0;
    std::size_t size_ = 0;
};

}  // namespace bedwatch

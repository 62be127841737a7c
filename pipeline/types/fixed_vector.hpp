#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

namespace bedwatch {

/// A list that never allocates.
template <typename T, std::size_t Capacity>
class FixedVector {
public:
    /// False, and no change, when full.
    bool push_back(const T& item) {
        if (size_ == Capacity) {
            return false;
        }
        items_[size_++] = item;
        return true;
    }
    void clear() { size_ = 0; }

    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    T& operator[](std::size_t index) { return items_[index]; }
    const T& operator[](std::size_t index) const { return items_[index]; }
    T* begin() { return items_.data(); }
    T* end() { return items_.data() + size_; }
    const T* begin() const { return items_.data(); }
    const T* end() const { return items_.data() + size_; }

    bool operator==(const FixedVector& other) const { return std::ranges::equal(*this, other); }

private:
    std::array<T, Capacity> items_{};
    std::size_t size_ = 0;
};

}  // namespace bedwatch

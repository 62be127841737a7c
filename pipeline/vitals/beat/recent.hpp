#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "pipeline/samples.hpp"

namespace bedwatch::vitals::beat {

inline std::size_t samples_in(Seconds span, double rate_hz) {
    return static_cast<std::size_t>(std::lround(span * rate_hz));
}

/// The newest samples of a stream in one piece, newest first, so that an index is an age.
class Recent {
public:
    explicit Recent(std::size_t size) : samples_(size) {}

    /// `block` is oldest first.
    void push(std::span<const float> block) {
        std::shift_right(samples_.begin(), samples_.end(), static_cast<std::ptrdiff_t>(block.size()));
        std::ranges::reverse_copy(block, samples_.begin());
    }
    void clear() { std::ranges::fill(samples_, 0.0F); }

    std::size_t size() const { return samples_.size(); }
    const float* from(std::size_t age) const { return samples_.data() + age; }
    float operator[](std::size_t age) const { return samples_[age]; }

private:
    std::vector<float> samples_;
};

}  // namespace bedwatch::vitals::beat

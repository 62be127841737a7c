#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace bedwatch::vitals::breath {

/// The newest samples of a trace, in one piece so that they can be read as a span.
class Tape {
public:
    explicit Tape(std::size_t capacity) : capacity_(capacity), samples_(2 * capacity) {}

    void push(float sample) {
        if (end_ == samples_.size()) {
            std::ranges::copy(std::span(samples_).last(capacity_), samples_.begin());
            end_ = capacity_;
        }
        samples_[end_++] = sample;
    }
    void clear() { end_ = 0; }

    std::size_t size() const { return std::min(end_, capacity_); }

    /// Oldest first, and fewer than `count` until there are that many.
    std::span<const float> last(std::size_t count) const {
        return std::span(samples_).first(end_).last(std::min(count, size()));
    }

private:
    std::size_t capacity_;
    std::vector<float> samples_;
    std::size_t end_ = 0;
};

/// From the lowest sample to the highest.
inline float span_of(std::span<const float> samples) {
    float low = samples.empty() ? 0 : samples.front();
    float high = low;
    for (const float sample : samples) {
        low = std::min(low, sample);
        high = std::max(high, sample);
    }
    return high - low;
}

}  // namespace bedwatch::vitals::breath

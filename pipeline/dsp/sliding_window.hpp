#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace bedwatch::dsp {

/// The newest samples of a trace, in one piece so that they can be read as a span.
class SlidingWindow {
public:
    explicit SlidingWindow(std::size_t capacity) : capacity_(capacity), samples_(2 * capacity) {}

    void push(float sample) {
        if (end_ == samples_.size()) {
            std::ranges::copy(std::span(samples_).last(capacity_), samples_.begin());
            end_ = capacity_;
        }
        samples_[end_++] = sample;
    }
    void push(std::span<const float> block) {
        if (end_ + block.size() > samples_.size()) {
            std::ranges::for_each(block, [this](float sample) { push(sample); });
            return;
        }
        std::ranges::copy(block, std::span(samples_).subspan(end_).begin());
        end_ += block.size();
    }
    void clear() { end_ = 0; }

    /// Leaves it full, as if the trace had always been zero.
    void fill_with_zeros() {
        std::ranges::fill(samples_, 0.0F);
        end_ = capacity_;
    }

    std::size_t size() const { return std::min(end_, capacity_); }

    /// Oldest first, and fewer than `count` until there are that many.
    std::span<const float> last(std::size_t count) const {
        return std::span(samples_).first(end_).last(std::min(count, size()));
    }

    /// The sample of this age, which is under `size()`, followed by the newer ones.
    const float* since(std::size_t age) const { return &samples_[end_ - 1 - age]; }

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

}  // namespace bedwatch::dsp

#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "pipeline/samples.hpp"

namespace bedwatch::vitals::air {

/// Finds the hills in a trace: each rises from a trough and falls again, both by a threshold.
class HillFinder {
public:
    enum class Turn : std::uint8_t { none, rose, fell };

    struct Hill {
        Seconds rose_at = never;
        Seconds fell_at = never;
        float foot = 0;
        float top = 0;
        float travel = 0;  ///< the way that the trace went from `rose_at` to `fell_at`
        float direct = 0;  ///< the shortest such way over the top
        float height() const { return top - foot; }
    };

    Turn push(Seconds time, float value, float threshold) {
        const float step = std::abs(value - std::exchange(last_, value));
        if (!extreme_) {
            extreme_ = value;
        } else if (on_hill_) {
            hill_.travel += step;
            hill_.direct += std::max(0.0F, value - hill_.top);
            hill_.top = std::max(hill_.top, value);
            if (value < hill_.top - threshold) {
                on_hill_ = false;
                hill_.fell_at = time;
                hill_.direct += hill_.top - value;
                extreme_ = value;
                return Turn::fell;
            }
        } else if (value > *extreme_ + threshold) {
            on_hill_ = true;
            hill_ = {.rose_at = time, .fell_at = never, .foot = *extreme_, .top = value};
            return Turn::rose;
        } else {
            extreme_ = std::min(*extreme_, value);
        }
        return Turn::none;
    }

    /// The newest, which may still be growing.
    const Hill& hill() const { return hill_; }

    /// The trace could not be seen, so whatever step it took meanwhile is no hill.
    void interrupt() {
        extreme_.reset();
        on_hill_ = false;
    }

private:
    Hill hill_;
    std::optional<float> extreme_;
    float last_ = 0;
    bool on_hill_ = false;
};

}  // namespace bedwatch::vitals::air

#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::dsp {

/// The top of a parabola through three samples.
struct Vertex {
    float offset = 0;  ///< from the middle one, -0.5 to 0.5
    float height = 0;
};

/// Empty unless the middle sample is a local maximum. A flat top counts once.
inline std::optional<Vertex> local_maximum(float before, float at, float after) {
    if (!(at >= before && at > after)) {
        return std::nullopt;
    }
    const float offset = peak_offset(before, at, after);
    return Vertex{offset, at + (after - before) * offset / 4};
}

/// Finds the peaks in a trace: each rises from a trough and falls again, both by a threshold.
class PeakDetector {
public:
    enum class Turn : std::uint8_t { none, rose, fell };

    struct Peak {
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
        } else if (on_peak_) {
            peak_.travel += step;
            peak_.direct += std::max(0.0F, value - peak_.top);
            peak_.top = std::max(peak_.top, value);
            if (value < peak_.top - threshold) {
                on_peak_ = false;
                peak_.fell_at = time;
                peak_.direct += peak_.top - value;
                extreme_ = value;
                return Turn::fell;
            }
        } else if (value > *extreme_ + threshold) {
            on_peak_ = true;
            peak_ = {.rose_at = time, .fell_at = never, .foot = *extreme_, .top = value};
            return Turn::rose;
        } else {
            extreme_ = std::min(*extreme_, value);
        }
        return Turn::none;
    }

    /// The newest, which may still be growing.
    const Peak& peak() const { return peak_; }

    /// The trace could not be seen, so whatever step it took meanwhile is no peak.
    void interrupt() {
        extreme_.reset();
        on_peak_ = false;
    }

private:
    Peak peak_;
    std::optional<float> extreme_;
    float last_ = 0;
    bool on_peak_ = false;
};

}  // namespace bedwatch::dsp

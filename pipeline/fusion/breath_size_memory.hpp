#pragma once

#include "pipeline/input/analyser.hpp"

namespace bedwatch::fusion {

/// Keeps the size of one source's breaths through a fault or a restart. A source that starts afresh in an apnea has
/// nothing else to compare with, and takes the heart's ripple for breathing.
class BreathSizeMemory {
public:
    BreathSizeMemory() = default;
    explicit BreathSizeMemory(float size) : size_(size), in_doubt_(true) {}

    /// Once a step; `report` is null while the source is not running.
    bool is_too_small(const RhythmReport* report) {
        in_doubt_ |= report == nullptr;
        if (report == nullptr || !report->following() || report->amplitude <= 0) {
            return false;
        }
        in_doubt_ = in_doubt_ && report->amplitude < least_share * size_;
        size_ = in_doubt_ ? size_ : report->amplitude;
        return in_doubt_;
    }

    /// In the channel's units; zero when no breath has been seen.
    float size() const { return size_; }

private:
    /// About the least that a running source would still count as a breath.
    static constexpr float least_share = 0.25F;

    float size_ = 0;
    bool in_doubt_ = false;
};

}  // namespace bedwatch::fusion

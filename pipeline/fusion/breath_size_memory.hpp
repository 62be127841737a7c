#pragma once

#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::fusion {

/// Keeps the size of one source's breaths through a fault or a restart. A source that starts afresh in an apnea has
/// nothing else to compare with, and takes the heart's ripple or a fan for breathing.
class BreathSizeMemory {
public:
    BreathSizeMemory() = default;
    BreathSizeMemory(float size, float noise_floor) : size_(size), noise_floor_(noise_floor), in_doubt_(true) {}

    /// Once a step; `report` is null while the source is not running.
    bool is_too_small(const RhythmReport* report, std::optional<float> heart_per_minute) {
        in_doubt_ |= report == nullptr;
        if (report == nullptr || !report->following()) {
            own_pace_for_s_ = large_for_s_ = 0;
            return false;
        }
        const bool own_pace = report->amplitude > std::max(dsp::faintest_share * size_, noise_floor_) &&
                              report->per_minute && heart_per_minute &&
                              *report->per_minute < ripple_share * *heart_per_minute;
        own_pace_for_s_ = own_pace ? own_pace_for_s_ + step_s : 0;
        const bool small = report->amplitude < std::max(dsp::weak_share * size_, noise_floor_);
        // A gasp makes the ripple around it look large, so the size is watched for a while.
        large_for_s_ = small ? 0 : large_for_s_ + step_s;
        in_doubt_ = in_doubt_ && size_ > 0 && large_for_s_ < dsp::breath_window_s && own_pace_for_s_ < proving_s;
        size_ = in_doubt_ || report->amplitude <= 0 ? size_ : report->amplitude;
        noise_floor_ = in_doubt_ ? noise_floor_ : report->noise_floor;
        return in_doubt_ && small;
    }

    /// In the channel's units; zero when no breath has been seen.
    float size() const { return size_; }
    float noise_floor() const { return noise_floor_; }

private:
    /// Ripple comes at the heart's rate, or is counted at half of it. A slower rhythm that lasts is small breathing.
    static constexpr float ripple_share = 0.45F;
    static constexpr Seconds proving_s = 5;

    float size_ = 0;
    float noise_floor_ = 0;
    Seconds own_pace_for_s_ = 0;
    Seconds large_for_s_ = 0;
    bool in_doubt_ = false;
};

}  // namespace bedwatch::fusion

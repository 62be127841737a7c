#pragma once

#include <algorithm>

#include "pipeline/actigraphy/shake_detector.hpp"
#include "pipeline/input/feeder.hpp"

namespace bedwatch::fusion {

/// Keeps how hard one sensor shook, until it is seen to be still. Its detector cannot say that: it may have failed,
/// started afresh among the jerks, or come to take them for rest.
class ShakeMemory {
public:
    /// The feeder's analyser must be one that feels shaking.
    explicit ShakeMemory(const input::Feeder& feeder) : feeder_(&feeder) {}

    /// Once a step. Says whether the sensor shakes, if that is known.
    std::optional<bool> update() {
        const bool seen = feeder_->running() && feeder_->main_channel().live();
        const ShakeReport report = seen ? *feeder_->analyser().shake() : ShakeReport();
        // A detector that has lost the jerks and found them again may no longer know what rest was like.
        interrupted_ = still_energy_ > 0 && (interrupted_ || !report.shaking);
        if (report.shaking && !interrupted_) {
            still_energy_ = std::max(still_energy_, report.still_energy);
        }
        still_for_s_ = report.energy && report.energy < still_energy_ ? still_for_s_ + step_s : 0;
        still_energy_ = still_for_s_ > actigraphy::sustained_s ? 0 : still_energy_;
        return report.shaking || still_energy_ == 0 ? std::optional(report.shaking) : std::nullopt;
    }

    ChannelId channel() const { return feeder_->main_channel().id(); }

    /// Zero when there is no shaking to wait for the end of.
    float still_energy() const { return still_energy_; }
    void restore(float still_energy) { still_energy_ = still_energy; }

private:
    const input::Feeder* feeder_;
    float still_energy_ = 0;
    Seconds still_for_s_ = 0;
    bool interrupted_ = false;
};

}  // namespace bedwatch::fusion

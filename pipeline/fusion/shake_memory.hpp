#pragma once

#include <algorithm>

#include "pipeline/actigraphy/shake_detector.hpp"
#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/input/feeder.hpp"

namespace bedwatch::fusion {

/// Keeps how hard one sensor shook, until it is seen to be still. Its detector cannot say that: it may have failed,
/// started afresh among the jerks, or come to take them for rest.
class ShakeMemory {
public:
    /// The feeder's analyser must be one that feels shaking. `state` is null for one that is no source of breaths.
    ShakeMemory(const input::Feeder& feeder, const SourceState* state) : feeder_(&feeder), state_(state) {}

    /// Once a step. Says whether the sensor shakes, if that is known.
    std::optional<bool> update() {
        const bool seen = feeder_->running() && feeder_->main_channel().live();
        ShakeReport report = seen ? *feeder_->analyser().shake() : ShakeReport();
        // A pad that the sleeper is not lying on feels the room.
        report.shaking &= state_ == nullptr || state_->status() > SourceStatus::backup;
        // A detector that has lost the jerks and found them again may no longer know what rest was like.
        interrupted_ = still_energy_ > 0 && (interrupted_ || !report.shaking);
        if (report.shaking && !interrupted_) {
            still_energy_ = std::max(still_energy_, report.still_energy);
        }
        const bool still = seen && report.energy < still_energy_;
        still_for_s_ = still ? still_for_s_ + step_s : 0;
        signs_ = still ? signs_ + (report.last_sign > last_sign_ ? 1 : 0) : 0;
        last_sign_ = std::max(last_sign_, report.last_sign);
        if (still_for_s_ > actigraphy::sustained_s && signs_ >= dsp::fewest_cycles) {
            still_energy_ = 0;
        }
        return report.shaking || still_energy_ == 0 ? std::optional(report.shaking) : std::nullopt;
    }

    ChannelId channel() const { return feeder_->main_channel().id(); }

    /// Zero when there is no shaking to wait for the end of.
    float still_energy() const { return still_energy_; }
    void restore(float still_energy) { still_energy_ = still_energy; }

private:
    const input::Feeder* feeder_;
    const SourceState* state_;
    float still_energy_ = 0;
    Seconds still_for_s_ = 0;
    Seconds last_sign_ = never;
    int signs_ = 0;  ///< of the sleeper, while the sensor has been still
    bool interrupted_ = false;
};

}  // namespace bedwatch::fusion

#pragma once

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/input/analyser.hpp"
#include "pipeline/input/every_second.hpp"

namespace bedwatch::actigraphy {

/// Longer than a shiver or a bout of coughing.
inline constexpr int sustained_s = 8;

/// Tells the shaking of a clonic seizure from ordinary movement, which is slower and soon over. Real jerks are too
/// uneven to be known by their rhythm, so it asks only where their power lies.
class ShakeDetector {
public:
    ShakeDetector(double rate_hz, std::size_t axes);

    /// One step of one axis, without bias.
    void push(std::size_t axis, std::span<const float> samples);

    /// After every axis. `moving` says that the step is known to be the body's own movement, and `resting` that the
    /// sleeper is breathing steadily, which teaches how much the heartbeat alone shakes this sensor.
    void end_step(bool moving, bool resting, Seconds last_sign);

    const ShakeReport& report() const { return report_; }
    void restart();

private:
    struct Filters {
        dsp::Biquad above_breathing;
        dsp::Biquad above_turning;
        dsp::Biquad below_motors;
    };

    Filters at_rest_;
    std::vector<Filters> axes_;
    EverySecond second_;
    float energy_ = 0;
    float jerk_energy_ = 0;
    float energy_before_ = 0;
    float unevenness_ = 0;
    float resting_energy_ = 0;  ///< of a second, in the band of the jerks
    float shaken_energy_ = 0;   ///< of the last seconds that shook
    int shaken_s_ = 0;
    ShakeReport report_;
};

}  // namespace bedwatch::actigraphy

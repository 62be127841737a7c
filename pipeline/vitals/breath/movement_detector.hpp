#pragma once

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/history.hpp"
#include "pipeline/vitals/breath/tape.hpp"

namespace bedwatch::vitals::breath {

/// Tells body movement from breathing, from the heartbeat and from a motor: it both shakes the sensor
/// for longer and harder than a beat does, and displaces it.
class MovementDetector {
public:
    MovementDetector();

    /// Takes one step without bias. `breath_size` is 0 while unknown. `settled` says that the sleeper is
    /// known to lie still, so that whatever is felt can be taken as usual.
    void step(std::span<const float> samples, float breath_size, bool settled);

    bool moving() const { return moving_; }
    void restart();

    /// The RMS above the breathing band, at the height of a usual beat.
    float usual_vibration() const { return usual_; }

private:
    void learn_usual(float vibration, bool ordinary);

    dsp::Biquad fast_;
    dsp::Biquad slow_;
    History<float, 5> vibrations_;
    History<float, 15> peaks_;
    Tape positions_;
    float peak_ = 0;
    std::size_t peak_steps_ = 0;
    float usual_ = 0;
    bool moving_ = false;
};

}  // namespace bedwatch::vitals::breath

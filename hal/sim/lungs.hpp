#pragma once

#include "hal/sim/moment.hpp"
#include "hal/sim/portable_math.hpp"
#include "hal/sim/schedule.hpp"
#include "hal/sim/traits.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::sim {

/// The sleeper's breaths, and the forms that they take in a pad, a belt and the airway.
class Lungs {
public:
    Lungs(const Script& script, const Traits& traits);

    /// Moves on one tick, and sets the breathing's part of `moment`. `shift` is the load that movement has left.
    void advance(Seconds now, const Schedule& schedule, bool stopped, double shift, Moment& moment);

    /// The sleeper lies differently, so the sensors see another shape.
    void change_posture();

    /// The top of each in-breath.
    const RingBuffer<Seconds, 128>& breaths() const { return breaths_; }
    int direction() const;
    double depth() const { return depth_; }

private:
    void begin_breath(Seconds now, const Schedule& schedule);
    double recoil(Seconds now, double phase_before);
    double felt_shape(double fullness) const;

    Traits traits_;
    double second_bump_;
    double pad_gain_ = 1;
    Random random_;
    Random habit_random_;
    Wander pace_wander_;
    Wander depth_wander_;
    double rate_;
    double phase_ = 1;
    double stretch_ = 1;
    double depth_ = 1;
    double drive_ = 1;  ///< falls to 0 while a breath is held
    Seconds began_ = never;
    bool gasp_ = false;
    struct Harmonic {
        double size = 0;
        double phase = 0;
    };
    std::array<Harmonic, 3> harmonics_{};
    struct Kick {
        double size = 0;
        Seconds half_width_s = 0.3;
        Seconds at = never;
        double strength = 0;  ///< of the newest
    };
    std::array<Kick, 3> kicks_{};  ///< as the chest starts to fill, turns and comes to rest
    double shape_shift_ = 0;       ///< of the harmonics in this breath
    double carbon_dioxide_ = 0;
    double pad_charge_ = 0.4;
    double belt_charge_ = 0;
    RingBuffer<Seconds, 128> breaths_;
};

}  // namespace bedwatch::sim

#pragma once

#include "hal/sim/moment.hpp"
#include "hal/sim/portable_math.hpp"
#include "hal/sim/schedule.hpp"

namespace bedwatch::sim {

/// What moves the bed or a sensor's baseline, and is neither breathing nor the sleeper's limbs. Sizes are in breaths.
class Room {
public:
    explicit Room(const Script& script);

    /// Moves on one tick, to `now`.
    void advance(Seconds now, const Schedule& schedule);

    /// What only a sensor in the bed feels. `blend` is how far `time` lies between the last two ticks.
    double in_bed(Seconds time, double blend) const;

    /// Hiccups and pats, which a belt feels too.
    double on_body(Seconds time) const { return hiccups_.at(time) + pats_.at(time); }

    /// Rumble and drift, which any slow sensor has.
    double baseline(double blend) const { return baseline_before_ + blend * (baseline_ - baseline_before_); }

    /// A loose cable touches the rail.
    bool glitch(Seconds time) const { return time >= glitches_.began && time < glitches_.began + glitches_.width_s; }

private:
    /// A push and the ringing after it, again and again.
    struct Transients {
        Seconds width_s = 0;
        double ring_hz = 0;
        Seconds ring_s = 0;
        double push = 0;
        double ring = 0;
        double spread = 0;  ///< of their intervals and sizes

        double rise_share = 0.33;  ///< of the push
        double rebound = 0;        ///< the swing back after it, against the push

        Seconds began = never;
        Seconds next = never;
        double size = 0;

        void advance(Seconds now, const Event* event, Random& random);
        double at(Seconds time) const;
    };

    double rock(const Event* event);
    double sway(const Event* event);
    double rumble(const Event* event);

    Random random_;
    Transients thuds_{0.3, 7, 0.5, 1, 1, 0.6};
    Transients hiccups_{0.25, 9, 0.2, 0.6, 0.3, 0.3};
    Transients pats_{0.15, 8, 0.3, 0.8, 0.8, 0.05};
    Transients glitches_{0.02, 0, 0, 0, 0, 0.5};

    double hand_spread_ = 0.04;  ///< of the pace of rocking; its size spreads twice as much
    Seconds hand_memory_s_ = 8;
    double rock_harmonic_ = 0.05;
    double rock_turns_ = 0;
    double rock_size_ = 0;
    Wander rock_pace_;
    Wander rock_depth_;

    double sway_cycles_ = 2;  ///< for which it keeps its phase
    double sway_turns_ = 0;
    std::array<Wander, 2> sway_parts_;

    double slow_share_ = 0.5;
    Seconds rumble_smoothing_s_ = 0.05;
    std::array<Wander, 2> rumble_parts_;
    double rumble_ = 0;
    double drift_ = 0;

    double bed_ = 0;
    double bed_before_ = 0;
    double baseline_ = 0;
    double baseline_before_ = 0;
};

}  // namespace bedwatch::sim

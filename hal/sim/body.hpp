#pragma once

#include "hal/sim/portable_math.hpp"
#include "hal/sim/schedule.hpp"
#include "hal/sim/truth.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::sim {

/// The body is worked out this often, and sensors interpolate.
inline constexpr double ticks_per_s = 50;

struct Physique {
    double heart_rate;
    double breath_rate;
    double tempo;        ///< length of the waves of a beat, against an adult's
    double beat_size;    ///< of the J peak in a pad, against a breath
    double fundamental;  ///< of the slow swell under a beat, against its J peak
    double in_share;     ///< of a breath, spent breathing in
    double out_share;
    double systolic_mmhg;
};

struct Beat {
    Seconds r_peak = 0;
    Seconds interval = 0;  ///< to the next
    Seconds rj_interval = 0;
    Seconds pulse_arrival = 0;
    double tempo = 1;
    double swell = 1;  ///< breathing makes beats larger and smaller
    double stroke = 1;
};

/// The slow signals of the body at one tick. A usual breath is 1 from trough to top.
struct Moment {
    double chest = 0;
    double pad = 0;       ///< the breath as a piezo gives it
    double airflow = 0;   ///< positive outwards
    double humidity = 0;  ///< at the airway
    double jolt = 0;      ///< movement, seizure and running
    double restless = 0;  ///< the size of `jolt`
    double accel_x = 0;   ///< towards the crown, in g
    double accel_y = 0;   ///< towards the left
    double accel_z = 1;   ///< out of the face
    double sway = 0;      ///< what acceleration does to the contact of a worn sensor
    double agitator = 0;  ///< the size of the bed's ringing
};

/// The sleeper: heart, lungs and limbs.
class Body {
public:
    explicit Body(const Script& script);

    /// Moves on one tick, to `now`.
    void advance(Seconds now, const Schedule& schedule, Shake shake);

    const Physique& physique() const { return physique_; }
    const Moment& before() const { return before_; }
    const Moment& now() const { return now_; }

    /// The newest may lie a moment ahead, since its P wave comes first.
    const RingBuffer<Beat, 64>& beats() const { return beats_; }

    /// The slow values alone, without the cost of the mean rates.
    const Truth& levels() const { return levels_; }
    Truth truth(Seconds now) const;

private:
    void follow_levels(const Schedule& schedule);
    void breathe(Seconds now, const Schedule& schedule);
    void beat(Seconds now, const Schedule& schedule);
    void move(Seconds now, const Schedule& schedule);

    Physique physique_;
    double second_bump_;
    Random lungs_random_;
    Random heart_random_;
    Random limbs_random_;
    Moment before_;
    Moment now_;
    Truth levels_;

    double heart_rate_;
    double breath_rate_;
    bool heart_stopped_ = false;
    bool breathing_stopped_ = false;
    Seconds next_beat_ = 0.3;
    double heart_wander_ = 0;
    RingBuffer<Beat, 64> beats_;

    double breath_phase_ = 1;
    double breath_stretch_ = 1;
    double breath_depth_ = 1;
    Seconds breath_began_ = never;
    bool gasp_ = false;
    double pad_charge_ = 0.4;
    RingBuffer<Seconds, 128> breaths_;

    double limb_force_ = 0;
    double limb_travel_ = 0;
    std::array<double, 3> gravity_{0, 0, 1};
};

}  // namespace bedwatch::sim

#pragma once

#include "hal/sim/script.hpp"

namespace bedwatch::sim {

/// What differs from one sleeper, bed and sensor to the next. Sizes are in breaths, and an adult's times are given.
struct Traits {
    /// The textbook sleeper of the script's age, or with `varied` one that its seed picks.
    explicit Traits(const Script& script);

    double heart_rate = 0;
    double breath_rate = 0;
    double systolic_mmhg = 0;
    double tempo = 1;  ///< length of the waves of a beat, against an adult's

    double in_share = 0;  ///< of a breath, spent breathing in
    double out_share = 0;
    double pace_spread = 0.06;  ///< from one breath to the next
    double depth_spread = 0.1;
    double pace_wander = 0;  ///< over some ten breaths
    double depth_wander = 0;
    Seconds gasp_s = 0.94;
    bool holds_breath = false;  ///< a pause begins at once, however full the chest is
    double snore = 0;           ///< vibration at each in-breath
    double crackle = 0;         ///< how unevenly a breath sounds
    double out_loudness = 0.6;  ///< of an out-breath, against an in-breath

    double bend = 1;             ///< over 1 a sensor sharpens the top of a breath, under 1 it flattens it
    double second_harmonic = 0;  ///< of the breath, at its largest; each movement changes it
    double recoil = 0;           ///< the kick in a pad as the chest starts and turns, at its largest
    Seconds pad_leak_s = 1.5;
    double sag = 0;  ///< of the mattress under the strong agitator
    Seconds sag_s = 0.5;
    Seconds belt_leak_s = forever;
    Seconds humidity_rise_s = 0.1;
    Seconds humidity_fall_s = 0.4;
    Seconds washout_s = forever;  ///< of the air at the sensor, between breaths
    bool capnograph = false;      ///< the airway's reading stays high until the next in-breath

    double beat_size = 0;      ///< of the J peak in a pad
    double fundamental = 0.3;  ///< of the slow swell under a beat, against its J peak
    double belt_ripple = 0.03;
    double airway_ripple = 0;
    double sharpness = 1;  ///< how much of a beat's quick waves a pad passes; one of air or light passes little
    double ring_hz = 6.5;
    Seconds ring_s = 0.3;
    double spike = 0;  ///< a lone crest, which reaches far lower in frequency than the ring
    Seconds spike_s = 0.1;
    double echo = 0;  ///< a second ring as the heart fills, against the first
    double echo_hz = 5;
    double beat_swell = 0.2;  ///< by how much a full chest makes a beat smaller
    double beat_spread = 0.04;
    double sinus_arrhythmia = 0.04;
    double tremor = 0;     ///< vibration between the beats, against their size
    double afterring = 0;  ///< a mattress that never comes to rest between beats, against their size

    Seconds limb_s = 0.1;  ///< the longer, the slower a movement's swings
    double rustle = 0.08;  ///< vibration, against the size of a movement
    double fitfulness = 0;
    double shift = 0;  ///< how far a movement leaves the load changed
};

}  // namespace bedwatch::sim

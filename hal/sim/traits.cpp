#include "hal/sim/traits.hpp"

#include <array>

#include "hal/sim/portable_math.hpp"

namespace bedwatch::sim {
namespace {

struct Physique {
    double heart_rate;
    double breath_rate;
    double tempo;
    double beat_size;
    double fundamental;
    double in_share;
    double out_share;
    double systolic_mmhg;
};

constexpr std::array<Physique, 4> physiques{{
    {135, 45, 0.6, 0.15, 0.3, 0.42, 0.52, 80},
    {90, 22, 0.8, 0.2, 0.3, 0.4, 0.52, 100},
    {64, 14, 1, 0.25, 0.3, 0.38, 0.52, 118},
    // The classic bands see only fundamentals, so this breath is a sine and this beat has a large swell.
    {110, 40, 0.7, 0.2, 1.2, 0.5, 0.5, 80},
}};

void vary_breathing(Traits& traits, Random& random, bool infant) {
    const double busy_share = random.chance(infant ? 0.7 : 0.45) ? random.between(0.92, 1) : random.between(0.5, 0.95);
    traits.in_share = busy_share * random.between(0.3, 0.55);
    traits.out_share = busy_share - traits.in_share;
    traits.pace_spread = random.log_between(infant ? 0.045 : 0.025, 0.25);
    traits.depth_spread = random.log_between(infant ? 0.06 : 0.035, 0.28);
    traits.pace_wander = random.log_between(0.02, infant ? 0.4 : 0.2);
    traits.depth_wander = random.log_between(0.04, 0.5);
    traits.gasp_s = random.between(0.85, infant ? 1.5 : 2.5);
    traits.crackle = random.chance(0.6) ? random.log_between(0.05, infant ? 0.25 : 1.5) : 0;
    traits.out_loudness = random.log_between(0.1, 3);
    traits.holds_breath = random.chance(0.4);
    traits.snore = random.chance(0.15) ? random.log_between(0.02, 0.4) : 0;
}

void vary_sensors(Traits& traits, Random& random, bool infant) {
    const bool plain = random.chance(infant ? 0.6 : 0.35);
    traits.bend = plain ? random.log_between(0.7, 1.4) : random.log_between(0.15, 10);
    traits.second_harmonic = plain ? random.between(0, 0.12) : random.between(0.05, 0.8);
    traits.recoil = random.chance(infant ? 0.15 : 0.65) ? random.between(0.1, 1.3) : 0;
    if (plain && random.chance(infant ? 0.55 : 0.2)) {
        // Quick breaths, and a ventilator's, leave no rest and are close to a sine.
        traits.in_share = random.between(0.44, 0.52);
        traits.out_share = 1 - traits.in_share;
        traits.bend = 1;
        traits.second_harmonic *= random.log_between(0.02, 0.5);
        traits.recoil = 0;
        traits.pace_spread = random.log_between(0.035, 0.15);
        traits.pace_wander = random.between(0.08, 0.4);
        traits.depth_wander = random.between(0.1, 0.5);
    }
    traits.pad_leak_s = random.log_between(0.15, traits.beat_size > 3 ? 1 : 8);
    traits.sag = random.chance(0.6) ? random.between(-1, 1) * random.log_between(0.1, 2) : 0;
    traits.sag_s = random.log_between(0.2, 2);
    traits.belt_leak_s = random.chance(0.35) ? random.log_between(0.7, 15) : forever;
    traits.humidity_rise_s = traits.tempo * random.log_between(0.05, 0.5);
    traits.washout_s = random.chance(0.5) ? random.log_between(0.2, 6) : forever;
    traits.capnograph = random.chance(0.5);
    traits.humidity_fall_s = traits.humidity_rise_s * random.log_between(0.7, traits.capnograph ? 1.5 : 5);
}

void vary_beats(Traits& traits, Random& random) {
    traits.ring_hz = random.between(3, 9);
    traits.sharpness = traits.beat_size < 1 && random.chance(0.06) ? random.log_between(0.01, 0.3) : 1;
    traits.ring_s = random.between(0.2, 0.75);
    // A pad that passes little of the breath passes as little of a beat's slow swell.
    traits.fundamental = random.between(-1, 1) * std::min(0.7, random.log_between(0.1, 2.5) / traits.beat_size);
    traits.belt_ripple = random.log_between(0.005, 0.25);
    traits.airway_ripple = random.chance(0.5) ? random.between(0, traits.capnograph ? 0.7 : 0.12) : 0;
    traits.beat_swell = (random.chance(0.7) ? 1 : -1) * random.between(traits.beat_size > 3 ? 0.15 : 0, 0.5);
    traits.spike = random.chance(0.7) ? random.between(-1.2, 1.2) : 0;
    traits.spike_s = random.between(0.05, 0.16);
    traits.echo = random.between(0, 0.7);
    traits.echo_hz = random.between(3, 9);
    traits.beat_spread = random.log_between(0.02, 0.15);
    traits.sinus_arrhythmia = random.between(0, 0.12);
    traits.tremor = random.log_between(0.003, 0.08);
    traits.afterring = random.chance(0.5) ? random.log_between(0.02, 0.2) : 0;
}

void vary_movement(Traits& traits, Random& random) {
    traits.limb_s = random.log_between(0.06, 0.6);
    traits.rustle = random.log_between(0.02, 0.4);
    traits.fitfulness = random.between(0, 1);
    traits.shift = random.chance(0.8) ? random.log_between(0.1, 1.5) : 0;
}

}  // namespace

Traits::Traits(const Script& script) {
    const Physique& physique = physiques.at(static_cast<std::size_t>(script.sleeper));
    heart_rate = script.heart_rate.value_or(physique.heart_rate);
    breath_rate = script.breath_rate.value_or(physique.breath_rate);
    systolic_mmhg = physique.systolic_mmhg;
    tempo = physique.tempo;
    in_share = physique.in_share;
    out_share = physique.out_share;
    beat_size = physique.beat_size * script.beat_size;
    fundamental = physique.fundamental;
    if (script.varied) {
        Random random(script.seed, 4);
        vary_breathing(*this, random, script.sleeper == Sleeper::infant);
        vary_sensors(*this, random, script.sleeper == Sleeper::infant);
        vary_beats(*this, random);
        vary_movement(*this, random);
    }
}

}  // namespace bedwatch::sim

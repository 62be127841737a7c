#include "pipeline/types/outputs.hpp"

#include <cmath>

namespace bedwatch {
namespace {

/// `count` pulses of `width_s`, one each `spacing_s`, again each `period_s`.
struct Pulses {
    int count;
    Seconds width_s;
    Seconds spacing_s;
    Seconds period_s;

    bool on_at(Seconds elapsed_s) const {
        const Seconds phase = std::fmod(elapsed_s, period_s);
        return phase < count * spacing_s && std::fmod(phase, spacing_s) < width_s;
    }
};

constexpr Pulses cue_pulses{2, 0.1, 0.3, 30};
constexpr Pulses chirp_pulses{1, 0.1, 0.1, 30};
constexpr Pulses medium_pulses{3, 0.2, 0.4, 5};
constexpr Pulses fault_pulses{2, 0.7, 1, 4};
constexpr Pulses fast_flash{1, 0.25, 0.25, 0.5};
constexpr Pulses slow_flash{1, 0.8, 0.8, 1.6};
constexpr Pulses alive_toggle{1, 0.5, 0.5, 1};

}  // namespace

Outputs annunciate(Sound sound, Seconds elapsed_s, Seconds now) {
    Outputs outputs;
    outputs.sound = sound;
    outputs.alive = alive_toggle.on_at(now);
    switch (sound) {
        case Sound::none:
            break;
        case Sound::cue:
            outputs.siren = cue_pulses.on_at(elapsed_s);
            break;
        case Sound::chirp:
            outputs.siren = chirp_pulses.on_at(elapsed_s);
            break;
        case Sound::medium:
            outputs.siren = medium_pulses.on_at(elapsed_s);
            outputs.alarm_light = slow_flash.on_at(elapsed_s);
            break;
        case Sound::fault:
            outputs.siren = fault_pulses.on_at(elapsed_s);
            outputs.alarm_light = true;
            break;
        case Sound::high:
            // Unbroken, since many sirens sweep on their own and need time to reach full volume.
            outputs.siren = true;
            outputs.alarm_light = fast_flash.on_at(elapsed_s);
            break;
    }
    return outputs;
}

}  // namespace bedwatch

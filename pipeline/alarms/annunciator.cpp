#include "pipeline/alarms/annunciator.hpp"

namespace bedwatch::alarms {
namespace {

/// The self-test plays each sound in turn, so that the carer learns them, with both lights on.
constexpr std::array self_test_sounds{Sound::medium, Sound::fault, Sound::high};
constexpr Seconds self_test_part_s = 2;

Sound sound_for(const AlarmManager::Demand& demand, bool cueing) {
    if (demand.alert_level == 2) {
        return Sound::high;
    }
    if (demand.fault) {
        return Sound::fault;
    }
    if (demand.alert_level == 1) {
        return Sound::medium;
    }
    if (cueing) {
        return Sound::cue;
    }
    return demand.chirp ? Sound::chirp : Sound::none;
}

}  // namespace

bool Annunciator::self_testing(Seconds now) const {
    return now - test_began_ < self_test_part_s * static_cast<double>(self_test_sounds.size());
}

Outputs Annunciator::update(Seconds now, const AlarmManager::Demand& demand, bool all_well) {
    const bool testing = self_testing(now);
    const Sound sound = testing ? self_test_sounds[static_cast<std::size_t>((now - test_began_) / self_test_part_s)]
                                : sound_for(demand, now - cue_began_ < cue_s);
    if (sound != sound_) {
        sound_ = sound;
        sound_began_ = now;
    }
    Outputs outputs = annunciate(sound, now - sound_began_, now);
    outputs.ok_light = all_well || testing;
    if (now < paused_until_ && !testing) {
        outputs.sound = Sound::none;
        outputs.siren = false;
    }
    return outputs;
}

}  // namespace bedwatch::alarms

#pragma once

#include "pipeline/types/outputs.hpp"

namespace bedwatch::station {

/// What the station's own siren, loudspeaker and lights do.
class Sounder {
public:
    /// Long enough for the ten pulses of the high-priority sound.
    static constexpr Seconds self_test_s = 3.5;

    void start_self_test(Seconds now) { test_ends_ = now + self_test_s; }

    /// The light stays on for an alarm that is silent or whose audio is paused.
    Outputs update(Sound sound, bool alarming, bool all_ok, Seconds now) {
        const bool testing = now < test_ends_ && sound <= Sound::chirp;
        if (const Sound wanted = testing ? Sound::high : sound; wanted != sound_) {
            sound_ = wanted;
            sound_began_ = now;
        }
        Outputs outputs = annunciate(sound_, now - sound_began_, now);
        outputs.alarm_light = outputs.alarm_light || (alarming && sound_ <= Sound::chirp);
        outputs.ok_light = testing || (all_ok && !alarming);
        return outputs;
    }

private:
    Sound sound_ = Sound::none;
    Seconds sound_began_ = 0;
    Seconds test_ends_ = never;
};

}  // namespace bedwatch::station

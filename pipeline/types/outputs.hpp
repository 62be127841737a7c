#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch {

enum class Agitation : std::uint8_t { off, gentle, strong };

/// From least to most urgent. The cue says that a hub has been disarmed, and is played for `cue_s`.
enum class Sound : std::uint8_t { none, cue, chirp, medium, fault, high };

inline constexpr Seconds cue_s = 1;

/// What each output should do at one moment. Patterns are already in the booleans.
struct Outputs {
    Agitation agitation = Agitation::off;  ///< the burst under way
    bool agitator = false;
    bool siren = false;
    bool alarm_light = false;
    bool ok_light = false;
    bool alive = false;
    Sound sound = Sound::none;  ///< for a loudspeaker, which plays the pattern itself
    std::uint32_t ticks = 0;    ///< goes up by one for each breath tick to play
    bool operator==(const Outputs&) const = default;
};

/// Which outputs are really driven, and so can disturb the sensors.
struct Fitted {
    bool agitator = false;
    bool sounder = false;
};

/// Sets `sound`, `siren`, `alarm_light` and `alive` for a sound that began `elapsed_s` ago.
Outputs annunciate(Sound sound, Seconds elapsed_s, Seconds now);

}  // namespace bedwatch

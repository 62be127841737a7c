#pragma once

#include "daemon/service/retried.hpp"
#include "hal/alsa/playback.hpp"
#include "pipeline/types/outputs.hpp"

namespace bedwatch::service {

/// A panel's loudspeaker, for one thread. It stays open, so that no other program has it when it is needed.
class Loudspeaker {
public:
    explicit Loudspeaker(const hal::SpeakerSettings& settings);

    /// Plays the next twentieth of a second. False, at once, when there is nothing to play or it cannot.
    bool play(const Outputs& outputs, Seconds now);

    std::string fault() const;

private:
    void play_period(hal::Playback& playback, bool resumed);

    double volume_;
    Retried<hal::Playback> playback_;
    Sound sound_ = Sound::none;
    std::uint32_t ticks_ = 0;
    Seconds into_sound_s_ = 0;
    Seconds into_tick_s_;
    bool playing_ = false;
    std::vector<float> samples_;
};

}  // namespace bedwatch::service

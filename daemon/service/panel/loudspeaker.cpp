#include "daemon/service/panel/loudspeaker.hpp"

#include <utility>

#include "daemon/service/panel/alarm_sounds.hpp"

namespace bedwatch::service {
namespace {

/// Silence follows a tick until it has left the card's buffer.
constexpr Seconds tick_played_s = tick_length_s + hal::Playback::buffer_s;

}  // namespace

Loudspeaker::Loudspeaker(const hal::SpeakerSettings& settings)
    : volume_(settings.volume),
      playback_("speaker", [device = settings.device] { return std::make_unique<hal::Playback>(device); }),
      into_tick_s_(tick_played_s) {}

bool Loudspeaker::play(const Outputs& outputs, Seconds now) {
    if (std::exchange(sound_, outputs.sound) != outputs.sound) {
        into_sound_s_ = 0;
    }
    if (std::exchange(ticks_, outputs.ticks) < outputs.ticks) {
        into_tick_s_ = 0;
    }
    const bool wanted = sound_ != Sound::none || into_tick_s_ < tick_played_s;
    const bool worked = playback_.use(now, [&](hal::Playback& playback) {
        if (wanted) {
            play_period(playback, !playing_);
        } else {
            playback.check_present();
        }
    });
    if (!worked) {
        into_tick_s_ = tick_played_s;  // a late tick would claim a breath that is not there
    }
    playing_ = wanted && worked;
    return playing_;
}

void Loudspeaker::play_period(hal::Playback& playback, bool resumed) {
    if (resumed) {
        playback.restart();
    }
    const double rate_hz = playback.rate_hz();
    samples_.assign(static_cast<std::size_t>(hal::Playback::period_s * rate_hz), 0);
    add_sound(sound_, into_sound_s_, rate_hz, samples_);
    add_tick(into_tick_s_, rate_hz, samples_);
    for (float& sample : samples_) {
        sample *= static_cast<float>(volume_);
    }
    playback.play(samples_);
    const Seconds played_s = static_cast<double>(samples_.size()) / rate_hz;
    into_sound_s_ += played_s;
    into_tick_s_ += played_s;
}

std::string Loudspeaker::fault() const {
    std::string fault;
    playback_.report(fault);
    return fault;
}

}  // namespace bedwatch::service

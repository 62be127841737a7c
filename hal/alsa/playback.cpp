#include "hal/alsa/playback.hpp"

#include "hal/alsa/pcm.hpp"
#include "hal/sensor.hpp"

namespace bedwatch::hal {

Playback::Playback(const std::string& device)
    : pcm_(std::make_unique<Pcm>(PcmRequest{.device = device,
                                            .stream = SND_PCM_STREAM_PLAYBACK,
                                            .rate_hz = 48'000,
                                            .period_s = period_s,
                                            .buffer_s = buffer_s})) {}

Playback::~Playback() = default;

double Playback::rate_hz() const { return pcm_->rate_hz(); }

void Playback::play(std::span<const float> samples) {
    // One underrun is a late wake-up. Straight after a restart there is no such excuse.
    constexpr int attempts = 3;
    frames_.resize(samples.size() * pcm_->frame_bytes());
    encode_frames(pcm_->format(), samples, pcm_->channels(), frames_);
    for (int attempt = 0; attempt < attempts; ++attempt) {
        if (pcm_->transfer(frames_)) {
            return;
        }
    }
    throw DeviceError("the loudspeaker keeps breaking off");
}

void Playback::restart() { pcm_->restart(); }

void Playback::check_present() { pcm_->check_present(); }

}  // namespace bedwatch::hal

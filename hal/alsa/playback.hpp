#pragma once

#include <memory>
#include <vector>

#include "hal/alsa/alsa_settings.hpp"

namespace bedwatch::hal {

class Pcm;

/// An open loudspeaker. Throws DeviceError.
class Playback {
public:
    /// About how much is queued ahead of what is heard.
    static constexpr Seconds buffer_s = 0.2;
    static constexpr Seconds period_s = 0.05;

    explicit Playback(const std::string& device);
    ~Playback();

    double rate_hz() const;

    /// Plays on every channel, waiting for room.
    void play(std::span<const float> samples);

    /// Drops what is queued. Call it before playing again after a rest.
    void restart();

    /// Throws when the card has been unplugged.
    void check_present();

private:
    std::unique_ptr<Pcm> pcm_;
    std::vector<std::byte> frames_;
};

}  // namespace bedwatch::hal

#pragma once

#include <alsa/asoundlib.h>

#include <string>

#include "hal/alsa/sample_format.hpp"
#include "hal/os/handle.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::hal {

struct PcmRequest {
    std::string device;
    snd_pcm_stream_t stream = SND_PCM_STREAM_CAPTURE;
    unsigned rate_hz = 0;
    unsigned min_channels = 1;
    Seconds period_s = 0;
    Seconds buffer_s = 0;
};

/// An open ALSA stream, in the format, rate and channels nearest the request that the card has.
/// No call waits longer than a second. Throws DeviceError.
class Pcm {
public:
    explicit Pcm(const PcmRequest& request);

    SampleFormat format() const { return format_; }
    double rate_hz() const { return rate_hz_; }
    std::size_t channels() const { return channels_; }
    std::size_t frame_bytes() const { return channels_ * format_.bytes; }

    /// Reads or writes all of `frames`. False when an overrun, an underrun or a suspend broke it off;
    /// the stream has then been restarted.
    bool transfer(std::span<std::byte> frames);

    /// How much has been captured and not yet read.
    Seconds backlog_s() const { return static_cast<double>(backlog_) / rate_hz_; }

    /// Drops what is queued, and is ready for more.
    void restart();

    /// Throws when the card has been unplugged.
    void check_present();

private:
    void negotiate();
    void negotiate_format(snd_pcm_hw_params_t* params);
    void pace(std::size_t frames);
    void check(long result, const char* doing) const;

    PcmRequest request_;
    Handle<snd_pcm_t, snd_pcm_close> pcm_;
    SampleFormat format_;
    unsigned rate_hz_ = 0;
    unsigned channels_ = 0;
    snd_pcm_uframes_t buffer_frames_ = 0;
    snd_pcm_sframes_t backlog_ = 0;
    Seconds paced_until_ = never;
};

}  // namespace bedwatch::hal

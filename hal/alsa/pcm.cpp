#include "hal/alsa/pcm.hpp"

#include <algorithm>
#include <array>
#include <mutex>

#include "hal/os/clock.hpp"
#include "hal/os/device_failure.hpp"

namespace bedwatch::hal {
namespace {

/// Many periods, so a card this quiet has hung.
constexpr int pcm_timeout_ms = 1000;

struct KnownFormat {
    snd_pcm_format_t alsa;
    SampleFormat format;
};

/// In order of preference: 16 bits already lie below a microphone's own noise.
constexpr std::array known_formats{
    KnownFormat{SND_PCM_FORMAT_S16_LE, {2, 16}},         KnownFormat{SND_PCM_FORMAT_S32_LE, {4, 32}},
    KnownFormat{SND_PCM_FORMAT_S24_3LE, {3, 24}},        KnownFormat{SND_PCM_FORMAT_S24_LE, {4, 24}},
    KnownFormat{SND_PCM_FORMAT_FLOAT_LE, {4, 32, true}},
};

/// ALSA would print at every retry, from a thread that must not wait on a log.
void ignore_alsa_message(const char*, int, const char*, int, const char*, ...) {}

}  // namespace

Pcm::Pcm(const PcmRequest& request) : request_(request) {
    static std::once_flag silenced;
    std::call_once(silenced, snd_lib_error_set_handler, ignore_alsa_message);
    snd_pcm_t* pcm = nullptr;
    const int result = snd_pcm_open(&pcm, request.device.c_str(), request.stream, SND_PCM_NONBLOCK);
    if (result < 0) {
        const std::string lister = request.stream == SND_PCM_STREAM_CAPTURE ? "arecord" : "aplay";
        fail_device("open the sound device " + request.device, -result, "`" + lister + " -L` lists the names");
    }
    pcm_.reset(pcm);
    negotiate();
    restart();
}

void Pcm::negotiate() {
    snd_pcm_hw_params_t* params = nullptr;
    check(snd_pcm_hw_params_malloc(&params), "set up");
    const Handle<snd_pcm_hw_params_t, snd_pcm_hw_params_free> owner(params);
    snd_pcm_t* pcm = pcm_.get();
    check(snd_pcm_hw_params_any(pcm, params), "read the abilities of");
    // ALSA's own rate converter interpolates linearly, which aliases.
    check(snd_pcm_hw_params_set_rate_resample(pcm, params, 0), "turn off resampling on");
    check(snd_pcm_hw_params_set_access(pcm, params, SND_PCM_ACCESS_RW_INTERLEAVED), "get interleaved frames from");
    negotiate_format(params);
    channels_ = request_.min_channels;
    check(snd_pcm_hw_params_set_channels_near(pcm, params, &channels_), "choose the channels of");
    if (channels_ < request_.min_channels) {
        throw DeviceError("the sound device " + request_.device + " has " + std::to_string(channels_) +
                          " channel(s), counted from 0, so it has no channel " +
                          std::to_string(request_.min_channels - 1));
    }
    rate_hz_ = request_.rate_hz;
    check(snd_pcm_hw_params_set_rate_near(pcm, params, &rate_hz_, nullptr), "choose the rate of");
    auto period_frames = static_cast<snd_pcm_uframes_t>(request_.period_s * rate_hz_);
    check(snd_pcm_hw_params_set_period_size_near(pcm, params, &period_frames, nullptr), "choose the period of");
    buffer_frames_ = static_cast<snd_pcm_uframes_t>(request_.buffer_s * rate_hz_);
    check(snd_pcm_hw_params_set_buffer_size_near(pcm, params, &buffer_frames_), "choose the buffer of");
    check(snd_pcm_hw_params(pcm, params), "set up");
}

void Pcm::negotiate_format(snd_pcm_hw_params_t* params) {
    for (const KnownFormat& known : known_formats) {
        if (snd_pcm_hw_params_set_format(pcm_.get(), params, known.alsa) == 0) {
            format_ = known.format;
            return;
        }
    }
    throw DeviceError("the sound device " + request_.device +
                      " has no little-endian format of 16 bits or more; open it as plughw:, which converts");
}

bool Pcm::transfer(std::span<std::byte> frames) {
    const std::size_t total = frames.size() / frame_bytes();
    const bool capturing = request_.stream == SND_PCM_STREAM_CAPTURE;
    const Seconds give_up = monotonic_now() + pcm_timeout_ms * 1e-3;
    for (std::size_t done = 0; done < total;) {
        std::byte* at = frames.data() + done * frame_bytes();
        snd_pcm_sframes_t result = snd_pcm_wait(pcm_.get(), pcm_timeout_ms);
        if (result >= 0) {
            result =
                capturing ? snd_pcm_readi(pcm_.get(), at, total - done) : snd_pcm_writei(pcm_.get(), at, total - done);
        }
        if (result == -EPIPE || result == -ESTRPIPE) {
            restart();
            return false;
        }
        if (result > 0) {
            done += static_cast<std::size_t>(result);
        } else if (result != 0 && result != -EAGAIN && result != -EINTR) {
            check(result, capturing ? "read from" : "play on");
        } else if (monotonic_now() > give_up) {
            throw DeviceError("the sound device " + request_.device + " has stalled");
        }
    }
    pace(total);
    return true;
}

/// A card never has its whole buffer available just after a transfer. A device that does, such as ALSA's
/// `null` or a file, has no clock, and would otherwise run as fast as the processor.
void Pcm::pace(std::size_t frames) {
    backlog_ = std::max<snd_pcm_sframes_t>(0, snd_pcm_avail(pcm_.get()));
    if (static_cast<snd_pcm_uframes_t>(backlog_) >= buffer_frames_) {
        paced_until_ += static_cast<double>(frames) / rate_hz_;
        sleep_until(paced_until_);
        backlog_ = static_cast<snd_pcm_sframes_t>((monotonic_now() - paced_until_) * rate_hz_);
    }
}

void Pcm::restart() {
    snd_pcm_drop(pcm_.get());  // fails only where the next call does too
    check(snd_pcm_prepare(pcm_.get()), "prepare");
    // Playback starts at the first write, but a capture that is only waited on would never start.
    if (request_.stream == SND_PCM_STREAM_CAPTURE) {
        check(snd_pcm_start(pcm_.get()), "start");
    }
    paced_until_ = monotonic_now();
}

void Pcm::check_present() {
    if (snd_pcm_state(pcm_.get()) == SND_PCM_STATE_DISCONNECTED) {
        check(-ENODEV, "reach");
    }
}

void Pcm::check(long result, const char* doing) const {
    if (result < 0) {
        fail_device(std::string(doing) + " the sound device " + request_.device, static_cast<int>(-result));
    }
}

}  // namespace bedwatch::hal

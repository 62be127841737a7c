#include "hal/alsa/capture_sensor.hpp"

#include <algorithm>

#include "hal/alsa/pcm.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::hal {
namespace {

/// Breath sounds lie under 2.5 kHz.
constexpr double breath_sound_rate_hz = 8000;
/// The other roles lie under 80 Hz.
constexpr double body_signal_rate_hz = 250;

/// Ten wake-ups a second cost little, and still feed a listener smoothly.
constexpr Seconds capture_period_s = 0.1;
/// Rides out a stall of the whole process.
constexpr Seconds capture_buffer_s = 1;

/// The highest 16-bit sample.
constexpr float capture_rail = 32767.0F / 32768;

}  // namespace

CaptureSensor::CaptureSensor(const CaptureSettings& settings) : settings_(settings) {
    for (const CaptureInput& input : settings.inputs) {
        const double rate_hz = input.id.role == Role::sound ? breath_sound_rate_hz : body_signal_rate_hz;
        channels_.push_back({input.id, rate_hz, Rails{-1, capture_rail}});
    }
}

CaptureSensor::~CaptureSensor() = default;

void CaptureSensor::open() {
    PcmRequest request{.device = settings_.device,
                       .stream = SND_PCM_STREAM_CAPTURE,
                       .rate_hz = static_cast<unsigned>(settings_.rate_hz),
                       .period_s = capture_period_s,
                       .buffer_s = capture_buffer_s};
    for (const CaptureInput& input : settings_.inputs) {
        request.min_channels = std::max(request.min_channels, static_cast<unsigned>(input.input) + 1);
    }
    pcm_.reset();  // a card opens only once at a time
    pcm_ = std::make_unique<Pcm>(request);
    samples_.resize(static_cast<std::size_t>(capture_period_s * pcm_->rate_hz()));
    frames_.resize(samples_.size() * pcm_->frame_bytes());
    clock_.restart();
}

void CaptureSensor::read(SampleSink& sink) {
    if (!pcm_) {
        open();
    }
    // A device that claims frames it did not write must read as silence, not as its last block over again.
    std::fill(frames_.begin(), frames_.end(), std::byte{});
    if (!pcm_->transfer(frames_)) {
        ++overruns_;
        clock_.restart();
        return;
    }
    const Seconds duration_s = static_cast<double>(samples_.size()) / pcm_->rate_hz();
    const Seconds start = clock_.date(duration_s, monotonic_now() - pcm_->backlog_s());
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
        const auto input = static_cast<std::size_t>(settings_.inputs[channel].input);
        decode_channel(pcm_->format(), frames_, pcm_->channels(), input, samples_);
        sink.push({channel, start, pcm_->rate_hz(), samples_});
    }
}

}  // namespace bedwatch::hal

#pragma once

#include <memory>

#include "hal/alsa/alsa_settings.hpp"
#include "hal/sensor.hpp"
#include "hal/stream_clock.hpp"

namespace bedwatch::hal {

class Pcm;

/// A microphone, with full scale as 1. Channels are declared at the rate that their role needs, and
/// blocks come at the card's.
class CaptureSensor final : public Sensor {
public:
    explicit CaptureSensor(const CaptureSettings& settings);
    ~CaptureSensor() override;

    const std::vector<Channel>& channels() const override { return channels_; }
    void open() override;
    void read(SampleSink& sink) override;
    std::uint64_t missed() const override { return overruns_; }

private:
    CaptureSettings settings_;
    std::vector<Channel> channels_;
    std::unique_ptr<Pcm> pcm_;
    StreamClock clock_;
    std::vector<std::byte> frames_;
    std::vector<float> samples_;
    std::uint64_t overruns_ = 0;
};

}  // namespace bedwatch::hal

#pragma once

#include <memory>

#include "hal/sensor.hpp"
#include "hal/wireless/wireless_settings.hpp"

namespace bedwatch::hal {

/// Where the network's thread leaves a module's frames. Safe from any thread; nothing here waits for long.
class FrameInbox {
public:
    explicit FrameInbox(const WirelessSettings& settings);
    ~FrameInbox();
    FrameInbox(const FrameInbox&) = delete;
    FrameInbox& operator=(const FrameInbox&) = delete;

    const WirelessSettings& settings() const { return settings_; }

    /// Throws FrameError, and changes nothing, for a payload that is no frame.
    void deliver(std::string_view payload);

    /// Waits a fraction of a second for a frame. Throws DeviceError once the module has been silent for seconds.
    void collect(SampleSink& sink);

    std::optional<float> battery_percent() const;
    std::uint64_t lost() const;

    /// Whether the last frame said that it was not from a person.
    bool simulated() const;

private:
    struct Shared;
    WirelessSettings settings_;
    std::unique_ptr<Shared> shared_;
};

/// A module that sends frames. Whoever receives them puts them in `inbox()`.
class WirelessSensor final : public Sensor {
public:
    explicit WirelessSensor(const WirelessSettings& settings) : inbox_(std::make_shared<FrameInbox>(settings)) {}

    const std::vector<Channel>& channels() const override { return inbox_->settings().channels; }
    void open() override {}
    void read(SampleSink& sink) override { inbox_->collect(sink); }
    std::uint64_t missed() const override { return inbox_->lost(); }

    const std::shared_ptr<FrameInbox>& inbox() const { return inbox_; }

private:
    std::shared_ptr<FrameInbox> inbox_;
};

}  // namespace bedwatch::hal

#pragma once

#include <memory>
#include <optional>

#include "hal/sensor.hpp"

namespace bedwatch::hub {

/// Plays a feed in real time from its first opening. Once the feed ends, it is a sensor that has failed.
class PacedFeed final : public hal::Sensor {
public:
    explicit PacedFeed(std::shared_ptr<hal::SampleFeed> feed) : feed_(std::move(feed)) {}

    const std::vector<Channel>& channels() const override { return feed_->channels(); }
    void open() override;
    void read(SampleSink& sink) override;

private:
    std::shared_ptr<hal::SampleFeed> feed_;
    std::optional<Seconds> origin_;
    bool ended_ = false;
};

}  // namespace bedwatch::hub

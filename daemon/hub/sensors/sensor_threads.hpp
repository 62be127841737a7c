#pragma once

#include <memory>
#include <vector>

#include "daemon/hub/sensors/sensor_factory.hpp"
#include "daemon/service/worker.hpp"

namespace bedwatch::hub {

/// One thread for each sensor, which opens it, reads it, and opens it again for ever when it fails.
class SensorThreads {
public:
    /// Takes the sensors out of the list.
    explicit SensorThreads(std::vector<FittedSensor>& sensors);

    /// Of all sensors, in order.
    const std::vector<Channel>& channels() const { return channels_; }

    /// Hands over what has arrived, at each channel's declared rate. Never waits.
    void drain(SampleSink& sink);

    /// Ticks and overruns lost by the sensors, and blocks lost to a full queue.
    std::uint64_t missed() const;

private:
    class Reader;
    std::vector<Channel> channels_;
    std::vector<std::shared_ptr<Reader>> readers_;
    std::vector<std::unique_ptr<service::Worker>> workers_;
};

}  // namespace bedwatch::hub

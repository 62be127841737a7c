#pragma once

#include <functional>
#include <memory>

#include "daemon/hub/sensors/sensor_factory.hpp"
#include "pipeline/pipeline.hpp"

namespace bedwatch::hub {

/// The hub's side of a worn module: frames in; the power plan and the wearer's feedback out; and
/// the cuff readings, kept across restarts.
class WornLink {
public:
    /// Sends to `bedwatch/<bed>/<subtopic>` at QoS 0, not retained, without waiting.
    using Publish = std::function<void(const std::string& subtopic, const std::string& payload)>;

    /// With an empty `storage_dir`, cuff readings last until the hub stops.
    WornLink(const WornSettings& settings, const std::vector<FittedSensor>& sensors, const std::string& storage_dir,
             Publish publish);
    ~WornLink();
    WornLink(const WornLink&) = delete;
    WornLink& operator=(const WornLink&) = delete;

    /// From the MQTT thread, for each message on `samples/<sensor>` that is not retained. Never throws.
    void deliver(std::string_view sensor, std::string_view payload);

    // The rest is for the alarm loop, and never waits.

    /// After each `advance`.
    void tick(Pipeline& pipeline);

    /// Pairs a cuff reading with the delays measured now; empty forgets all readings.
    CommandResult enter_cuff(Pipeline& pipeline, std::optional<double> systolic_mmhg);

    /// Of the emptiest module.
    std::optional<float> battery_percent() const;

    /// A module is being played by `bedwatch simulate`, so the status must be marked.
    bool simulated() const;

    /// The cuff readings could not be read or saved.
    bool storage_fault() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace bedwatch::hub

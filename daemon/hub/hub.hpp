#pragma once

#include <memory>

#include "config/settings.hpp"
#include "pipeline/types/outputs.hpp"
#include "pipeline/types/status.hpp"

namespace bedwatch::hub {

/// Under half of the 50 ms allowed from an alarm's deadline to its output.
inline constexpr Seconds turn_interval_s = 0.02;

/// One bed: sensors, pipeline, outputs, broker and store. The thread that calls `turn` is its alarm loop.
class Hub {
public:
    /// Starts as the last run ended, or else armed. Throws only for settings that cannot work; a missing device, broker
    /// or disk is an alarm.
    explicit Hub(const config::Settings& settings);
    ~Hub();
    Hub(const Hub&) = delete;
    Hub& operator=(const Hub&) = delete;

    /// Call every `turn_interval_s`. Never waits on a device, a socket, a disk or the log.
    void turn(Seconds now);

    /// Takes the alarm limits, and what may be asked over MQTT.
    void reconfigure(const config::Settings& settings);

    const Status& status() const;
    const Outputs& outputs() const;
    const Waveform& latest_waveform() const;
    bool listening() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace bedwatch::hub

#pragma once

#include <memory>
#include <string>

#include "hal/power/power_settings.hpp"
#include "pipeline/types/status.hpp"

namespace bedwatch::hub {

/// Reads mains and battery each second on a thread of its own, as a fuel gauge can be slow to answer.
class PowerMonitor {
public:
    explicit PowerMonitor(const hal::PowerSettings& settings);
    ~PowerMonitor();
    PowerMonitor(const PowerMonitor&) = delete;
    PowerMonitor& operator=(const PowerMonitor&) = delete;

    /// Never waits. What cannot be read is empty.
    Power power() const;

    /// Which probe is not working and why; empty while all is well.
    std::string fault() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace bedwatch::hub

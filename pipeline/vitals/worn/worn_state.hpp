#pragma once

#include "pipeline/samples.hpp"

namespace bedwatch {

/// What the hub and the worn module's gauges share beside the status.
struct WornState {
    /// True for a channel that the hub has told the module to switch off, which is no fault.
    bool powered_off(ChannelId /*channel*/) const { return false; }
};

}  // namespace bedwatch

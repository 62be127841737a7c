#pragma once

#include "pipeline/types/status.hpp"

namespace bedwatch {

/// In the channel's units.
struct ChannelSize {
    ChannelId channel;
    float size = 0;
    bool operator==(const ChannelSize&) const = default;
};
using ChannelSizes = FixedVector<ChannelSize, max_channels>;

/// By kind.
using AlarmLevels = std::array<std::optional<int>, alarm_kind_count>;

/// What a hub must remember to come back from a restart as it was.
struct Checkpoint {
    bool armed = true;
    /// How long it has been waiting for its first breath, so that restarts cannot put off that deadline.
    int starting_for_s = 0;
    /// The level of each active alarm that only the sleeper's vitals can end.
    AlarmLevels levels{};
    /// Only while there is such an alarm: what a breath must be like to end it.
    ChannelSizes breath_sizes;
    ChannelSizes noise_floors;
    /// Likewise, for each sensor that shook: the energy under which it is still.
    ChannelSizes still_energies;
    /// The highest level of each alarm about the sleeper that has ended, and that nobody has acknowledged.
    AlarmLevels passed{};

    bool operator==(const Checkpoint&) const = default;
};

}  // namespace bedwatch

#pragma once

#include <cstdint>
#include <string>

namespace bedwatch::station {

/// Something that a phone should be told.
struct Notification {
    std::string bed;  ///< empty for the broker
    std::string name;
    std::string state;
    std::string text;
    bool urgent = false;
    bool acknowledged = false;
    bool simulated = false;
    std::uint64_t episode = 0;  ///< changes with each new or graver alarm
    bool operator==(const Notification&) const = default;
};

}  // namespace bedwatch::station

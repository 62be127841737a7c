#pragma once

#include "daemon/station/ward/report.hpp"

namespace bedwatch::station {

/// What a carer has told the station about a bed, and should not have to tell it again after a restart.
struct BedMemory {
    std::string bed;
    bool forgotten = false;
    bool standby = false;
    std::vector<ListedAlarm> acknowledged;  ///< only their kind, id and level
    bool operator==(const BedMemory&) const = default;
};

struct WardMemory {
    std::vector<std::string> discovered;
    std::vector<BedMemory> beds;  ///< those with anything to remember
    bool operator==(const WardMemory&) const = default;
};

/// A line of JSON for each.
std::string bed_memory_text(const std::vector<BedMemory>& beds);
/// Leaves out a line that cannot be read, which at worst has an alarm raised again.
std::vector<BedMemory> parse_bed_memory(const std::string& text);

}  // namespace bedwatch::station

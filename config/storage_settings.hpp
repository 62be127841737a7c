#pragma once

#include <cstdint>
#include <string>

namespace bedwatch::config {

class Section;

enum class KeepWaveforms : std::uint8_t { never, around_alarms, continuously };

struct StorageSettings {
    std::string dir;  ///< empty: nothing is stored
    KeepWaveforms waveforms = KeepWaveforms::around_alarms;
    double before_alarm_s = 120;
    double after_alarm_s = 120;
    bool sound = false;  ///< whether audible sound may be stored
    double max_mb = 2000;
    double max_days = 90;
    bool operator==(const StorageSettings&) const = default;
};

/// Reads its own keys from the top level of the file.
void read_storage_settings(Section& root, StorageSettings& settings);

}  // namespace bedwatch::config

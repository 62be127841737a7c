#pragma once

#include <string>

#include "config/storage_settings.hpp"
#include "daemon/history/store/schema.hpp"

namespace bedwatch::history {

/// Deletes everything after which the hub has run for `max_days`, some hours of vitals at each call. No date is
/// consulted, since any may be wrong. True if there is more to do.
bool delete_expired(Database& database, const config::StorageSettings& settings);

/// Deletes the oldest vitals while the database takes over half of `max_mb`, then the oldest waveforms
/// while the whole takes more. Alarms are never deleted to make room, nor is `open_file`.
void keep_within_size(Database& database, const config::StorageSettings& settings, const std::string& open_file);

}  // namespace bedwatch::history

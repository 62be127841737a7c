#pragma once

#include <filesystem>

#include "daemon/history/store/batch.hpp"
#include "daemon/history/store/schema.hpp"

namespace bedwatch::history {

struct WaveformFile {
    std::string name;
    Seconds start = 0;
    Seconds length_s = 0;
};

/// What earlier runs left undone.
struct UnfinishedWork {
    std::vector<MissedEvent> missed;
};

/// Writes one run into the database. After anything has thrown, it is to be opened afresh.
class Journal {
public:
    /// Takes up the run's own row again if the database has it. `check` looks for damage first.
    Journal(const std::filesystem::path& path, const Run& run, Seconds start_time, bool check);

    UnfinishedWork read_unfinished();

    /// One transaction, on the disk when this returns.
    void write(const Rows& rows, const std::vector<WaveformFile>& files, Seconds start_time, Seconds now);

    Database& database() { return database_; }

private:
    void write_vitals(const std::vector<Vitals>& rows);
    void write_events(const Rows& rows);

    Database database_;
    bool has_broker_;
    std::int64_t run_ = 0;
};

/// Moves a damaged database and its log aside under a new name, which it returns.
std::filesystem::path set_aside(const std::filesystem::path& path);

}  // namespace bedwatch::history

#pragma once

#include <functional>
#include <utility>

#include "daemon/history/store/waveform_log.hpp"

namespace bedwatch::history {

/// All that the store's thread does: takes batches to the disk, and carries on through its faults.
class StoreWriter {
public:
    StoreWriter(const config::StorageSettings& settings, Run run);

    /// Throws nothing. Rows that cannot be written are kept for the next call.
    void store(const Batch& batch, bool last);

    /// Why the last `store` failed, or empty. A damaged database stays a problem for some minutes after it is replaced.
    const std::string& problem() const { return problem_; }

    /// Once, after the database has first opened.
    std::optional<UnfinishedWork> take_unfinished() { return std::exchange(unfinished_, std::nullopt); }

private:
    void attempt(const std::function<void()>& step);
    void claim_folder();
    void write_rows();
    void prune();

    config::StorageSettings settings_;
    Run run_;
    std::filesystem::path database_path_;
    std::optional<hal::File> claim_;
    std::optional<Journal> journal_;
    std::optional<WaveformLog> waveforms_;
    Rows unwritten_;
    std::optional<UnfinishedWork> unfinished_;
    bool has_read_unfinished_ = false;
    Seconds now_ = 0;
    std::optional<Seconds> start_time_;
    Seconds next_pruning_ = 0;
    std::string pruned_for_file_;
    std::string problem_;
    std::string damage_;
    Seconds damaged_at_ = never;
};

}  // namespace bedwatch::history

#include "daemon/history/store/store_writer.hpp"

#include <sys/file.h>

#include <cmath>

#include "daemon/history/store/retention.hpp"

namespace bedwatch::history {
namespace {

/// How long the slowest sensor's samples may take to arrive.
constexpr Seconds settling_s = 2;

/// Long enough for a station and a phone to show that history was lost.
constexpr Seconds damage_shown_s = 300;

constexpr Seconds pruning_interval_s = 600;

/// Less is the time between reading the two clocks.
constexpr Seconds smallest_clock_step_s = 0.5;

}  // namespace

StoreWriter::StoreWriter(const config::StorageSettings& settings, Run run)
    : settings_(settings), run_(std::move(run)), database_path_(std::filesystem::path(settings.dir) / database_name) {
    if (settings.waveforms != config::KeepWaveforms::never) {
        waveforms_.emplace(settings_, run_);
    }
}

void StoreWriter::store(const Batch& batch, bool last) {
    now_ = batch.now;
    if (batch.start_time && (!start_time_ || std::abs(*batch.start_time - *start_time_) > smallest_clock_step_s)) {
        start_time_ = batch.start_time;
    }
    unwritten_.append(batch.rows);
    if (waveforms_) {
        waveforms_->add(batch);
    }
    if (!start_time_) {
        return;
    }
    problem_.clear();
    attempt([&] { claim_folder(); });
    if (claim_) {
        // An alarm's event must not wait for minutes of waveform.
        if (!journal_ || !unwritten_.events.empty()) {
            attempt([&] { write_rows(); });
        }
        if (waveforms_) {
            attempt([&] { waveforms_->write(last ? now_ : now_ - settling_s, *start_time_); });
        }
        attempt([&] { write_rows(); });
        if (journal_ && !last) {
            attempt([&] { prune(); });
        }
    }
    if (problem_.empty() && now_ < damaged_at_ + damage_shown_s) {
        problem_ = damage_;
    }
}

void StoreWriter::attempt(const std::function<void()>& step) {
    try {
        try {
            step();
        } catch (const DamagedDatabase& error) {
            journal_.reset();
            damage_ = std::string(error.what()) + "; it is kept as " + set_aside(database_path_).filename().string() +
                      " and a new one is begun";
            damaged_at_ = now_;
        }
    } catch (const std::filesystem::filesystem_error& error) {
        problem_ = problem_.empty() ? settings_.dir + ": " + error.code().message() : problem_;
    } catch (const std::exception& error) {
        if (dynamic_cast<const StoreError*>(&error) != nullptr) {
            journal_.reset();
        }
        problem_ = problem_.empty() ? error.what() : problem_;
    }
}

/// Two hubs in one folder would mix two sleepers' nights.
void StoreWriter::claim_folder() {
    if (claim_ && std::filesystem::exists(database_path_)) {
        return;
    }
    journal_.reset();
    claim_.reset();
    std::filesystem::create_directories(settings_.dir);
    hal::File folder = hal::File::open(settings_.dir);
    if (::flock(folder.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        throw StoreError(settings_.dir + ": another hub is storing here; give each its own storage.dir");
    }
    claim_.emplace(std::move(folder));
    mend_waveforms(std::filesystem::path(settings_.dir) / waveform_folder);
}

void StoreWriter::write_rows() {
    const Seconds start_time = start_time_.value_or(0);
    if (!journal_) {
        journal_.emplace(database_path_, run_, start_time, /*check=*/!has_read_unfinished_);
    }
    if (!has_read_unfinished_) {
        unfinished_ = journal_->read_unfinished();
        has_read_unfinished_ = true;
    }
    journal_->write(unwritten_, waveforms_ ? waveforms_->changes() : std::vector<WaveformFile>(), start_time, now_);
    unwritten_.clear();
    if (waveforms_) {
        waveforms_->forget_changes();
    }
}

void StoreWriter::prune() {
    const std::string open_file = waveforms_ ? waveforms_->open_file() : "";
    if (now_ < next_pruning_ && open_file == pruned_for_file_) {
        return;
    }
    next_pruning_ = now_ + pruning_interval_s;
    pruned_for_file_ = open_file;
    if (delete_expired(journal_->database(), settings_)) {
        next_pruning_ = now_;
    }
    keep_within_size(journal_->database(), settings_, open_file);
}

}  // namespace bedwatch::history

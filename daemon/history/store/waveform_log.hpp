#pragma once

#include "config/storage_settings.hpp"
#include "daemon/history/store/journal.hpp"
#include "daemon/history/store/sample_backlog.hpp"
#include "hal/recording/edf_writer.hpp"

namespace bedwatch::history {

/// Writes a run's samples as EDF+ files: all of them, or the minutes around each alarm.
class WaveformLog {
public:
    WaveformLog(const config::StorageSettings& settings, const Run& run);

    /// Touches only memory.
    void add(const Batch& batch);

    /// Writes what is wanted up to `until`. After a throw the next call starts a new file.
    void write(Seconds until, Seconds start_time);

    /// The files written to since `forget_changes`.
    const std::vector<WaveformFile>& changes() const { return changes_; }
    void forget_changes() { changes_.clear(); }

    /// Empty between files.
    std::string open_file() const { return clip_ ? clip_->file.name : ""; }

private:
    struct Clip {
        std::unique_ptr<hal::EdfWriter> writer;
        std::vector<hal::EdfSignal> signals;
        WaveformFile file;
    };

    void keep_around(Seconds time);
    void note(Seconds time, std::string text);
    bool must_start_afresh(const Clip& clip) const;
    Clip start_clip(Seconds start_time) const;
    void extend(Clip& clip, Seconds until);

    config::StorageSettings settings_;
    std::filesystem::path folder_;
    std::string bed_;
    SampleBacklog backlog_;
    std::deque<hal::Annotation> annotations_;
    bool button_pressed_ = false;
    Seconds wanted_from_ = 0;
    Seconds wanted_until_ = never;
    Seconds written_until_ = 0;
    std::optional<Clip> clip_;
    std::vector<WaveformFile> changes_;
};

/// The folder's finished files, oldest first.
std::vector<std::filesystem::path> waveform_files(const std::filesystem::path& folder);

/// Puts right what a kill or a power cut left in the folder.
void mend_waveforms(const std::filesystem::path& folder);

}  // namespace bedwatch::history

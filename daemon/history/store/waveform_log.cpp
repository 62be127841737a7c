#include "daemon/history/store/waveform_log.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "daemon/history/annotations.hpp"
#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"
#include "pipeline/alarms/alarm_table.hpp"

namespace bedwatch::history {
namespace {

namespace fs = std::filesystem;

constexpr Seconds max_file_s = 3600;

/// Old waveforms are deleted a file at a time, so one file is a small part of the limit.
constexpr double max_file_share = 0.05;

/// Beyond `before_alarm_s`, so that a write which fails or waits a little loses nothing.
constexpr Seconds backlog_margin_s = 20;

/// A channel without rails gets this many times its recent swing on each side, which leaves 13 bits for the signal.
constexpr float headroom = 4;

/// Waveforms stop here, so that alarms still find room.
constexpr std::uintmax_t reserved_bytes = 2'000'000;

constexpr std::size_t serial_digits = 8;
constexpr const char* unfinished_name = "new.part";
constexpr std::size_t max_backlog_annotations = 1000;

bool is_about_the_signal(const Alarm& alarm) {
    return alarms::is_alert(alarm) || alarm.kind == AlarmKind::sensor_fault ||
           alarm.kind == AlarmKind::breathing_not_monitored;
}

/// Names sort by a serial number, which no clock can disturb.
std::string next_file_name(const fs::path& folder, Seconds unix_time) {
    const std::vector<fs::path> files = waveform_files(folder);
    const double last =
        files.empty() ? 0 : hal::parse_number(files.back().filename().string().substr(0, serial_digits)).value_or(0);
    const std::string serial = std::string(serial_digits, '0') + std::to_string(std::lround(last) + 1);
    return serial.substr(serial.size() - serial_digits) + hal::format_local(unix_time, "_%Y-%m-%d_%H%M%S.edf");
}

Rails range_around(const std::optional<Rails>& extent) {
    if (!extent) {
        return {-1, 1};
    }
    const float size = std::max(std::abs(extent->low), std::abs(extent->high));
    const float margin = headroom * std::max({extent->high - extent->low, size * 1e-4F, 1e-9F});
    return {extent->low - margin, extent->high + margin};
}

}  // namespace

WaveformLog::WaveformLog(const config::StorageSettings& settings, const Run& run)
    : settings_(settings),
      folder_(fs::path(settings.dir) / waveform_folder),
      bed_(run.bed),
      backlog_(run, settings.sound) {
    if (settings.waveforms == config::KeepWaveforms::continuously) {
        wanted_until_ = -never;
    }
}

void WaveformLog::add(const Batch& batch) {
    backlog_.add(batch);
    for (const auto& [ticket, event] : batch.rows.events) {
        note(event.time, annotation_for(event));
        if (is_about_the_signal(event.alarm) && event.change != AlarmChange::acknowledge) {
            keep_around(event.time);
        }
    }
    for (const Vitals& vitals : batch.rows.vitals) {
        if (is_alert(vitals.state)) {
            keep_around(vitals.time);
        }
    }
    for (const GivenCommand& command : batch.rows.commands) {
        if (const auto kind = parse_command_kind(command.name); kind && command.accepted) {
            note(command.time, annotation_for(Command{*kind, command.duration_s}));
        }
    }
    for (const Batch::LineChange& change : batch.line_changes) {
        if (std::exchange(button_pressed_, change.lines.button_pressed) != change.lines.button_pressed) {
            note(change.time, std::string(button_pressed_ ? button_pressed : button_released));
        }
    }
    const Seconds oldest = std::floor(batch.now - settings_.before_alarm_s - backlog_margin_s);
    backlog_.forget_before(oldest);
    std::erase_if(annotations_, [&](const hal::Annotation& annotation) { return annotation.time < oldest; });
    wanted_from_ = std::max(wanted_from_, oldest);
}

void WaveformLog::note(Seconds time, std::string text) {
    if (annotations_.size() < max_backlog_annotations) {
        annotations_.push_back({time, std::move(text)});
    }
}

void WaveformLog::keep_around(Seconds time) {
    const Seconds from = std::floor(time - settings_.before_alarm_s);
    if (from > wanted_until_) {
        wanted_from_ = std::max(wanted_from_, from);
    }
    wanted_until_ = std::max(wanted_until_, std::ceil(time + settings_.after_alarm_s));
}

void WaveformLog::write(Seconds until, Seconds start_time) {
    // The clip is held here so that a throw closes it.
    std::optional<Clip> clip = std::exchange(clip_, std::nullopt);
    if (clip && must_start_afresh(*clip)) {
        clip.reset();
    }
    written_until_ = std::max(written_until_, wanted_from_);
    // A record lasts up to one and a half seconds, and a file without one does not open.
    const Seconds end = std::min(until, wanted_until_);
    if (backlog_.channels().empty() || end < written_until_ + (clip ? 0 : 1.5)) {
        clip_ = std::move(clip);
        return;
    }
    fs::create_directories(folder_);
    if (fs::space(folder_).available < reserved_bytes) {
        throw hal::FileError(folder_.string() + ": the disk is full");
    }
    if (!clip) {
        mend_waveforms(folder_);
        clip = start_clip(start_time);
    }
    const bool is_new = clip->file.length_s == 0;
    extend(*clip, end);
    if (is_new) {
        fs::rename(folder_ / unfinished_name, folder_ / clip->file.name);
    }
    written_until_ = clip->file.start + clip->file.length_s;
    std::erase_if(annotations_, [&](const hal::Annotation& annotation) { return annotation.time <= written_until_; });
    std::erase_if(changes_, [&](const WaveformFile& file) { return file.name == clip->file.name; });
    changes_.push_back(clip->file);
    if (until < wanted_until_) {
        clip_ = std::move(clip);
    }
}

bool WaveformLog::must_start_afresh(const Clip& clip) const {
    std::error_code gone;
    const auto bytes = static_cast<double>(fs::file_size(folder_ / clip.file.name, gone));
    if (gone || bytes > max_file_share * settings_.max_mb * 1e6 || clip.file.length_s >= max_file_s ||
        wanted_from_ > written_until_) {
        return true;
    }
    for (std::size_t channel = 0; channel < clip.signals.size(); ++channel) {
        const hal::EdfSignal& signal = clip.signals[channel];
        const auto extent = signal.channel.rails ? std::nullopt : backlog_.extent(channel, written_until_);
        if (extent && (extent->low < signal.range.low || extent->high > signal.range.high)) {
            return true;
        }
    }
    return false;
}

WaveformLog::Clip WaveformLog::start_clip(Seconds start_time) const {
    Clip clip;
    for (std::size_t channel = 0; channel < backlog_.channels().size(); ++channel) {
        clip.signals.push_back({backlog_.channels()[channel], range_around(backlog_.extent(channel, never))});
    }
    clip.file = {next_file_name(folder_, start_time + written_until_), written_until_, 0};
    clip.writer = std::make_unique<hal::EdfWriter>(folder_ / unfinished_name,
                                                   hal::EdfSettings{clip.signals, start_time + written_until_, bed_});
    return clip;
}

void WaveformLog::extend(Clip& clip, Seconds until) {
    const Seconds record_s = clip.writer->record_s();
    const Seconds length_s = std::floor((until - clip.file.start) / record_s + 1e-6) * record_s;
    const Seconds end = clip.file.start + length_s;
    for (const hal::Annotation& annotation : annotations_) {
        if (annotation.time >= written_until_ && annotation.time <= end) {
            clip.writer->annotate(annotation.time - clip.file.start, annotation.text);
        }
    }
    backlog_.read(written_until_, end, clip.file.start, *clip.writer);
    clip.writer->write_until(length_s);
    clip.writer->sync();
    clip.file.length_s = length_s;
}

std::vector<fs::path> waveform_files(const fs::path& folder) {
    std::vector<fs::path> files;
    std::error_code no_folder;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, no_folder)) {
        const std::string name = entry.path().filename();
        if (name.find_first_not_of("0123456789") == serial_digits && name[serial_digits] == '_' &&
            name.ends_with(".edf")) {
            files.push_back(entry.path());
        }
    }
    std::ranges::sort(files);
    return files;
}

void mend_waveforms(const fs::path& folder) {
    fs::remove(folder / unfinished_name);
    const std::vector<fs::path> files = waveform_files(folder);
    try {
        if (!files.empty()) {
            hal::mend_edf(files.back());
        }
    } catch (const hal::FileError&) {
        // A file past mending is kept as it is, and must not stop the next from being written.
        return;
    }
}

}  // namespace bedwatch::history

#include <algorithm>
#include <charconv>
#include <cmath>

#include "daemon/history/export/averager.hpp"
#include "daemon/history/export/formats.hpp"
#include "daemon/history/progress_console.hpp"
#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::history {
namespace {

/// The cells that every row starts with, under `source,time,elapsed_s,`.
std::string leading_cells(const Night& night, Seconds time, int decimals) {
    return csv_text(night.name) + "," + (night.start_time ? hal::format_iso_time(*night.start_time + time) : "") + "," +
           hal::fixed_number(time, decimals) + ",";
}

class EventRows final : public NightSink {
public:
    EventRows(const Night& night, TextOutput& output) : night_(night), output_(output) {
        output_.write("source,time,elapsed_s,type,name,change,level,description\n");
    }

    using NightSink::add;
    void add(const AlarmEvent& event) override {
        output_.write(leading_cells(night_, event.time, 2) + "alarm," + std::string(name(event.alarm.kind)) + "," +
                      std::string(name(event.change)) + "," + std::to_string(event.alarm.level) + "," +
                      csv_text(describe(event.alarm.kind)) + "\n");
    }

    void add(const GivenCommand& command) override {
        output_.write(leading_cells(night_, command.time, 2) + "command," + csv_text(command.name) + "," +
                      (command.accepted ? "accepted" : "refused") + ",," + csv_text("from " + command.origin) + "\n");
    }

private:
    const Night& night_;
    TextOutput& output_;
};

/// Gathers a second of every channel and writes it in the order of time.
class SampleRows final : public SampleSink {
public:
    SampleRows(std::size_t channels, Seconds start_time, TextOutput& output)
        : channels_(channels), start_time_(start_time), output_(output) {}

    void push(const SampleBlock& block) override {
        for (std::size_t index = 0; index < block.samples.size(); ++index) {
            const Seconds time = block.start + static_cast<double>(index) / block.rate_hz;
            cells_.push_back({std::llround(time * 1e6), block.channel, block.samples[index]});
        }
    }

    void write() {
        std::ranges::sort(cells_, {}, [](const Cell& cell) { return std::pair(cell.microseconds, cell.channel); });
        for (auto cell = cells_.begin(); cell != cells_.end();) {
            const std::int64_t microseconds = cell->microseconds;
            row_ = hal::fixed_number(start_time_ + static_cast<double>(microseconds) / 1e6, 6);
            for (std::size_t channel = 0; channel < channels_; ++channel) {
                row_ += ',';
                if (cell != cells_.end() && cell->microseconds == microseconds && cell->channel == channel) {
                    std::array<char, 32> digits{};
                    row_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), (cell++)->value).ptr);
                }
            }
            output_.write(row_ += '\n');
        }
        cells_.clear();
    }

private:
    struct Cell {
        std::int64_t microseconds;
        std::size_t channel;
        float value;
    };

    std::size_t channels_;
    Seconds start_time_;
    TextOutput& output_;
    std::vector<Cell> cells_;
    std::string row_;
};

}  // namespace

std::string csv_text(std::string_view text) {
    const bool looks_like_formula = hal::trimmed(text).find_first_of("=+-@\r\n") == 0 || text.starts_with('\t');
    std::string cell = looks_like_formula ? "'" : "";
    for (const char letter : text) {
        cell.append(letter == '"' ? 2 : 1, letter);
    }
    // A spreadsheet in another country splits at semicolons or tabs.
    return cell.find_first_of(",;\t\"\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

void write_vitals_csv(NightSource& source, int every_s, TextOutput& output) {
    std::string heading = "source,time,elapsed_s,state,moving";
    for (const VitalsColumn& column : vitals_columns) {
        heading += "," + std::string(column.name);
    }
    output.write(heading + "\n");
    Averager averager(every_s, [&](Seconds /*start*/, const Vitals& vitals) {
        std::string row = leading_cells(source.night(), vitals.time, 0) + std::string(name(vitals.state)) +
                          (vitals.moving ? ",1" : ",0");
        for (const VitalsColumn& column : vitals_columns) {
            const auto value = vitals.*column.value;
            row += "," + (value ? hal::fixed_number(*value, column.decimals) : "");
        }
        output.write(row + "\n");
    });
    source.play(averager);
}

void write_events_csv(NightSource& source, TextOutput& output) {
    EventRows rows(source.night(), output);
    source.play(rows);
}

void write_samples_csv(NightSource& source, TextOutput& output) {
    const auto samples = source.open_samples();
    const std::optional<Seconds> start_time = source.night().start_time;
    std::string heading = start_time ? "unix_time_s" : "time_s";
    for (const Channel& channel : samples->channels()) {
        heading += "," + name(channel.id);
    }
    output.write(heading + "\n");
    ProgressConsole console(*samples);
    SampleRows rows(samples->channels().size(), start_time.value_or(0), output);
    bool more = true;
    for (std::int64_t second = 1; more; ++second) {
        more = samples->read_until(static_cast<Seconds>(second), rows);
        rows.write();
        console.update();
    }
}

}  // namespace bedwatch::history

#include "hal/recording/csv/row_clock.hpp"

#include <cmath>

#include "hal/os/strings.hpp"
#include "hal/recording/csv/regridder.hpp"

namespace bedwatch::hal::csv {
namespace {

/// Unix times from 1990 to 2100, which no other count of seconds, ms, us or ns comes near.
constexpr Seconds earliest_unix_time = 6.3e8;
constexpr Seconds latest_unix_time = 4.1e9;

/// Rows a little out of order are jitter; further back, the clock was set.
constexpr Seconds max_disorder_s = 1;

bool is_unix_time(Seconds time) { return time >= earliest_unix_time && time <= latest_unix_time; }

bool mostly_falls(const std::vector<double>& times) {
    int balance = 0;
    for (std::size_t index = 1; index < times.size(); ++index) {
        balance += times[index] < times[index - 1] ? 1 : times[index] > times[index - 1] ? -1 : 0;
    }
    return balance > 1;
}

}  // namespace

RowClock::RowClock(std::span<const std::string_view> rows, Layout& layout, std::optional<double> rate_hz,
                   const File& file)
    : dialect_(layout.dialect), column_(layout.time_column) {
    std::vector<double> times;
    Cells cells;
    for (const std::string_view row : rows) {
        dialect_.split(row, cells);
        if (const auto stamp = stamp_in(cells)) {
            first_ = times.empty() ? *stamp : first_;
            times.push_back(stamp->value - first_.value);
        }
    }
    if (mostly_falls(times)) {
        file.fail("its times run backwards; sort the rows with the oldest first");
    }
    const auto spacing = measure_spacing(times);
    if (!spacing) {
        if (!rate_hz) {
            file.fail(std::string(column_ ? "its times do not advance" : "it has no column of times") +
                      "; give the samples a second with --rate, as in --rate 250");
        }
        column_.reset();
        rate_hz_ = *rate_hz;
        return;
    }
    unit_s_ = first_.is_bare_number ? choose_unit(spacing->period, layout, rate_hz, file) : 1;
    jitter_s_ = spacing->jitter * unit_s_;
    const Seconds period_s = spacing->period * unit_s_;
    rate_hz_ = likely_rate_hz({period_s, jitter_s_}, period_s * static_cast<double>(times.size()));
    if (rate_hz && std::abs(*rate_hz / rate_hz_ - 1) > 0.02) {
        layout.warnings.push_back("--rate is not used: the file's times give " + short_number(rate_hz_) + " Hz");
    }
}

double RowClock::choose_unit(double period, Layout& layout, std::optional<double> rate_hz, const File& file) const {
    const Column& column = layout.columns[column_.value_or(0)];
    if (const auto stated = seconds_in(column.unit)) {
        return *stated;
    }
    for (const double unit_s : {1.0, 1e-3, 1e-6, 1e-9}) {
        if (is_unix_time(first_.value * unit_s) && period * unit_s <= 1 / min_sample_rate_hz) {
            return unit_s;
        }
    }
    // Steps too small for seconds are hours, or a spreadsheet's days.
    if (period < 0.9 && period * max_sample_rate_hz > 0.9) {
        return 1;
    }
    if (rate_hz) {
        return 1 / (*rate_hz * period);
    }
    // As seconds these steps could show no breath; as milliseconds they are 5 to 500 Hz.
    if (period > 1.9 && period <= 200) {
        layout.warnings.emplace_back("the times have no unit and are taken as milliseconds; --rate changes that");
        return 1e-3;
    }
    file.fail("the times go up by " + short_number(period) +
              " in no stated unit; give --rate, or head the column time_s, time_ms, time_us or time_ns");
}

std::optional<Stamp> RowClock::stamp_in(const Cells& cells) const {
    constexpr double max_stamp = 1e20;
    const auto stamp = column_ && *column_ < cells.size() ? parse_stamp(cells[*column_], dialect_) : std::nullopt;
    return stamp && std::abs(stamp->value) < max_stamp ? stamp : std::nullopt;
}

std::optional<Seconds> RowClock::date(const Cells& cells) {
    if (!column_) {
        return counted_++ / rate_hz_;
    }
    const auto stamp = stamp_in(cells);
    if (!stamp || stamp->is_bare_number != first_.is_bare_number) {
        return std::nullopt;
    }
    const Seconds own = (stamp->value - first_.value) * unit_s_;
    if (stamp->wraps_at_s > 0 && own + shift_s_ < latest_ - stamp->wraps_at_s / 2) {
        shift_s_ += stamp->wraps_at_s;
    }
    const Seconds step_s = own + shift_s_ - latest_;
    if (step_s < -(max_disorder_s + 2 * jitter_s_) || step_s > max_gap_s) {
        shift_s_ = latest_ + 1 / rate_hz_ - own;
        ++steps_;
    }
    latest_ = std::max(latest_, own + shift_s_);
    return std::max(0.0, own + shift_s_);
}

std::optional<Seconds> RowClock::start_time() const {
    const Seconds start = first_.value * unit_s_;
    return column_ && is_unix_time(start) ? std::optional(start) : std::nullopt;
}

}  // namespace bedwatch::hal::csv

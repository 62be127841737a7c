#pragma once

#include "hal/recording/csv/layout.hpp"
#include "hal/recording/csv/stamp.hpp"

namespace bedwatch::hal::csv {

/// Dates each row from zero, by its time column or by counting.
class RowClock {
public:
    /// `rows` are the first lines of data. Adds to the layout's warnings whatever it has to assume.
    RowClock(std::span<const std::string_view> rows, Layout& layout, std::optional<double> rate_hz, const File& file);

    /// Empty for a row without a readable time.
    std::optional<Seconds> date(const Cells& cells);

    /// Rows without values count as time only where rows are counted.
    void skip_rows(std::size_t count) { counted_ += static_cast<double>(count); }

    double rate_hz() const { return rate_hz_; }
    Seconds jitter_s() const { return jitter_s_; }
    std::optional<Seconds> start_time() const;

    /// How often the times have gone back, or ahead by more than `max_gap_s`. The rows then simply run on.
    std::size_t steps() const { return steps_; }

private:
    std::optional<Stamp> stamp_in(const Cells& cells) const;
    double choose_unit(double period, Layout& layout, std::optional<double> rate_hz, const File& file) const;

    Dialect dialect_;
    std::optional<std::size_t> column_;
    double rate_hz_ = 0;
    Seconds jitter_s_ = 0;
    double unit_s_ = 1;
    Stamp first_;
    double counted_ = 0;
    Seconds shift_s_ = 0;
    Seconds latest_ = 0;
    std::size_t steps_ = 0;
};

}  // namespace bedwatch::hal::csv

#include "hal/recording/csv/layout.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "hal/os/strings.hpp"
#include "hal/recording/csv/stamp.hpp"

namespace bedwatch::hal::csv {
namespace {

constexpr std::size_t max_columns = 1024;

/// A title may hold a number or a date; this many such lines together are data.
constexpr std::size_t rows_that_prove_data = 3;

/// How far above the data the headings may stand, past units and rules.
constexpr std::size_t max_lines_under_headings = 4;

using Lines = std::span<const std::string_view>;

/// Splits `Temp (F)`, `Temp [F]` and `temp_f`; the last keeps its whole label.
Column column_headed(std::string_view heading) {
    const std::size_t open = heading.find_last_of("([");
    if (open != std::string_view::npos && open > 0 && (heading.ends_with(')') || heading.ends_with(']'))) {
        return {std::string(trimmed(heading.substr(0, open))),
                std::string(trimmed(heading.substr(open + 1, heading.size() - open - 2)))};
    }
    const std::string_view last_word = heading.substr(heading.find_last_of("_ /") + 1);
    const bool is_unit = seconds_in(last_word) || share_a_word(lowered(last_word), "g mg c f k degc degf");
    return {std::string(heading), std::string(is_unit ? last_word : "")};
}

/// The rows of data in the preview, and what is known of their shape.
class Table {
public:
    Table(Lines lines, Lines typical_rows, Dialect dialect) : lines_(lines), dialect_(dialect) {
        std::map<std::size_t, std::size_t> widths;
        std::vector<int> text_votes;
        for (const std::string_view row : typical_rows) {
            const Cells cells = cells_of(row);
            ++widths[cells.size()];
            text_votes.resize(std::max(text_votes.size(), cells.size()));
            for (std::size_t column = 0; column < cells.size(); ++column) {
                text_votes[column] += means_missing(cells[column]) ? 0 : is_value(cells[column]) ? -1 : 1;
            }
        }
        width_ = std::ranges::max_element(widths, {}, [](const auto& entry) { return entry.second; })->first;
        for (std::size_t column = 0; column < width_; ++column) {
            is_text_.push_back(text_votes[column] > 0);
        }
    }

    std::size_t width() const { return width_; }
    bool is_text(std::size_t column) const { return is_text_[column]; }
    const Dialect& dialect() const { return dialect_; }
    bool is_value(std::string_view cell) const { return parse_stamp(cell, dialect_).has_value(); }

    Cells cells_of(std::string_view line) const {
        Cells cells;
        dialect_.split(line, cells);
        return cells;
    }

    bool is_data(std::string_view line) const {
        const Cells cells = cells_of(line);
        bool any_value = false;
        for (std::size_t column = 0; column < std::min(width_, cells.size()); ++column) {
            if (!is_text_[column] && !means_missing(cells[column])) {
                if (!is_value(cells[column])) {
                    return false;
                }
                any_value = true;
            }
        }
        return any_value && cells.size() >= width_;
    }

    std::optional<std::size_t> first_data_line() const {
        std::optional<std::size_t> first;
        std::size_t count = 0;
        for (std::size_t index = 0; index < lines_.size() && count < rows_that_prove_data; ++index) {
            if (is_data(lines_[index])) {
                first = first.value_or(index);
                ++count;
            } else if (!is_filler(lines_[index]) && !std::ranges::all_of(cells_of(lines_[index]), means_missing)) {
                first.reset();
                count = 0;
            }
        }
        return first;
    }

    /// A column's values from line `first` on.
    std::vector<Stamp> stamps(std::size_t column, std::size_t first) const {
        std::vector<Stamp> found;
        Cells cells;
        for (const std::string_view line : lines_.subspan(first)) {
            dialect_.split(line, cells);
            if (const auto stamp = column < cells.size() ? parse_stamp(cells[column], dialect_) : std::nullopt) {
                found.push_back(*stamp);
            }
        }
        return found;
    }

private:
    Lines lines_;
    Dialect dialect_;
    std::size_t width_ = 0;
    std::vector<bool> is_text_;
};

Cells headings_in(std::string_view line, const Table& table) {
    line.remove_prefix(std::min(line.find_first_not_of("#% "), line.size()));
    Cells cells = table.cells_of(line);
    // A separator at the end of the line makes no column.
    while (cells.size() > table.width() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

std::ptrdiff_t count_known_headings(const Cells& cells, const RecordingSettings& settings) {
    return std::ranges::count_if(cells, [&](std::string_view cell) {
        const std::string label = column_headed(cell).label;
        const auto is_mapped = [&](const LabelRole& entry) { return lowered(entry.label) == lowered(label); };
        return parse_channel_id(label) || usual_role(label) || (is_time_heading(label) && !seconds_in(label)) ||
               std::ranges::any_of(settings.map, is_mapped);
    });
}

/// Over a single column, any title or spoilt value has as many cells as the data. A heading there
/// is a name, directly above the data and not among them.
bool could_be_headings(Lines above, std::size_t index, const Table& table) {
    const std::string_view line = above[index];
    if (is_filler(line) || table.width() > 1) {
        return !is_filler(line);
    }
    return index + 1 == above.size() && (index == 0 || !table.is_data(above[index - 1])) &&
           !spaced_words(line).empty() && line.find_first_of("=:`") == std::string_view::npos;
}

/// Of the lines just above the data, the one with the most known names; of equals, the nearest.
std::optional<std::size_t> find_heading_line(Lines above, const Table& table, const RecordingSettings& settings) {
    std::optional<std::size_t> best;
    std::ptrdiff_t best_score = -1;
    std::size_t tried = 0;
    for (std::size_t index = above.size(); index-- > 0 && tried <= max_lines_under_headings;) {
        const Cells cells = headings_in(above[index], table);
        if (std::ranges::all_of(cells, means_missing)) {
            continue;
        }
        ++tried;
        const std::ptrdiff_t known = count_known_headings(cells, settings);
        const std::ptrdiff_t score = 2 * known + (cells.size() == table.width() ? 1 : 0);
        const bool fits = known > 0 || (cells.size() == table.width() && could_be_headings(above, index, table));
        if (fits && score > best_score && !table.is_data(above[index])) {
            best = index;
            best_score = score;
        }
    }
    return best;
}

/// Names the columns, and says whether there were headings. Their line then ends what stands above the data.
bool read_headings(Lines lines, const Table& table, const RecordingSettings& settings, Layout& layout) {
    layout.columns.assign(table.width(), {});
    const auto line = find_heading_line(lines.first(layout.first_row), table, settings);
    if (!line) {
        // Rows whose values are missing take time too.
        while (layout.first_row > 0 && !is_filler(lines[layout.first_row - 1]) &&
               std::ranges::all_of(table.cells_of(lines[layout.first_row - 1]), means_missing)) {
            --layout.first_row;
        }
        return false;
    }
    const Cells headings = headings_in(lines[*line], table);
    const Cells below = table.cells_of(lines[*line + 1]);
    const bool has_units = *line + 1 < layout.first_row && below.size() == headings.size() &&
                           std::ranges::none_of(below, [&](std::string_view cell) { return table.is_value(cell); }) &&
                           !std::ranges::all_of(below, means_missing);
    layout.columns.resize(std::min(max_columns, std::max(table.width(), headings.size())));
    for (std::size_t column = 0; column < std::min(headings.size(), max_columns); ++column) {
        layout.columns[column] = column_headed(headings[column]);
        if (has_units && !below[column].empty()) {
            const std::string unit = column_headed("x " + std::string(below[column])).unit;
            layout.columns[column].unit = unit.empty() ? below[column] : unit;
        }
    }
    layout.first_row = *line + (has_units ? 2 : 1);
    return true;
}

bool counts_upwards(const std::vector<Stamp>& stamps) {
    std::size_t rises = 0;
    std::size_t falls = 0;
    for (std::size_t index = 1; index < stamps.size(); ++index) {
        rises += stamps[index].value > stamps[index - 1].value ? 1U : 0U;
        falls += stamps[index].value < stamps[index - 1].value ? 1U : 0U;
    }
    return 2 * rises > stamps.size() && 20 * falls < rises;
}

/// Written-out times come first, then a heading that says time, then a first column that only rises.
std::optional<std::size_t> find_time_column(const Table& table, const Layout& layout) {
    std::optional<std::size_t> by_heading;
    for (std::size_t column = 0; column < table.width(); ++column) {
        const bool is_headed = is_time_heading(layout.columns[column].label);
        if (table.is_text(column) || (column > 2 && !is_headed)) {
            continue;
        }
        const std::vector<Stamp> stamps = table.stamps(column, layout.first_row);
        if (!stamps.empty() && !stamps.front().is_bare_number && !by_heading) {
            return column;
        }
        by_heading = by_heading || !is_headed || stamps.empty() ? by_heading : column;
    }
    const std::string& first_label = layout.columns[0].label;
    if (!by_heading && table.width() > 1 && !parse_channel_id(first_label) && !usual_role(first_label) &&
        counts_upwards(table.stamps(0, layout.first_row))) {
        return 0;
    }
    return by_heading;
}

/// `12,5` is one number or two. Headings settle it; without them, a first half that is no time does.
bool is_one_column_with_commas(Lines lines, const Table& table, const RecordingSettings& settings) {
    const auto first = table.first_data_line();
    if (table.dialect().separator != ',' || table.width() != 2 || !first) {
        return false;
    }
    const Dialect with_commas{Dialect::one_column, ','};
    const auto could_be = [&](std::string_view line) {
        return !table.is_data(line) || (line.find('.') == std::string_view::npos && with_commas.number(trimmed(line)));
    };
    if (!std::ranges::all_of(lines.subspan(*first), could_be)) {
        return false;
    }
    if (const auto heading = find_heading_line(lines.first(*first), table, settings)) {
        return headings_in(lines[*heading], table).size() == 1;
    }
    return !counts_upwards(table.stamps(0, *first)) &&
           std::ranges::find(settings.map, "2", &LabelRole::label) == settings.map.end();
}

void mark_columns_with_samples(const Table& table, Layout& layout) {
    std::vector<Column*> with_samples;
    for (std::size_t index = 0; index < layout.columns.size(); ++index) {
        Column& column = layout.columns[index];
        const bool is_unused = column.label.empty() && (index >= table.width() || table.is_text(index) ||
                                                        table.stamps(index, layout.first_row).empty());
        column.holds_samples = index != layout.time_column && !is_unused;
        if (column.holds_samples) {
            with_samples.push_back(&column);
        }
    }
    if (with_samples.size() == 1 &&
        (with_samples[0]->label.empty() ||
         share_a_word(lowered(with_samples[0]->label), "value values signal adc raw voltage"))) {
        with_samples[0]->assumed_role = Role::mat;
    }
}

}  // namespace

bool is_filler(std::string_view line) {
    line = trimmed(line);
    return line.empty() || (line.starts_with('#') && !line.starts_with("#N/A"));
}

Layout find_layout(Lines lines, const RecordingSettings& settings, const File& file) {
    std::vector<std::string_view> filled;
    std::ranges::copy_if(lines, std::back_inserter(filled), [](std::string_view line) {
        return !is_filler(line) && line.find_first_of("0123456789") != std::string_view::npos;
    });
    if (filled.empty()) {
        file.fail("it is not EDF, BDF or WAV, and as CSV it has no rows of numbers");
    }
    // Titles and headings come first, so the later lines show what the data look like.
    const Lines typical = Lines(filled).subspan(filled.size() / 2);
    Layout layout;
    layout.dialect.separator = find_separator(typical);
    layout.dialect.decimal_mark = find_decimal_mark(typical, layout.dialect.separator);
    Table table(lines, typical, layout.dialect);
    if (table.width() > max_columns) {
        file.fail("it has more columns than the limit of " + std::to_string(max_columns));
    }
    const bool commas_are_decimal = is_one_column_with_commas(lines, table, settings);
    if (commas_are_decimal) {
        layout.dialect = {Dialect::one_column, ','};
        table = Table(lines, typical, layout.dialect);
    }
    const auto first = table.first_data_line();
    if (!first) {
        file.fail("it is not EDF, BDF or WAV, and as CSV it has no rows of numbers: a line reads " +
                  in_quotes(typical.front()));
    }
    layout.first_row = *first;
    if (!read_headings(lines, table, settings, layout) && commas_are_decimal) {
        layout.warnings.emplace_back("the commas are taken as decimal commas; if they part two columns, add headings");
    }
    layout.time_column = find_time_column(table, layout);
    mark_columns_with_samples(table, layout);
    return layout;
}

}  // namespace bedwatch::hal::csv

#pragma once

#include "hal/recording/csv/dialect.hpp"
#include "hal/recording/labels.hpp"

namespace bedwatch::hal::csv {

/// Where things are in a table.
struct Layout {
    Dialect dialect;
    std::size_t first_row = 0;    ///< how many lines stand above the data
    std::vector<Column> columns;  ///< without their rates
    std::optional<std::size_t> time_column;
    std::vector<std::string> warnings;
};

/// Works it out from the file's first lines.
Layout find_layout(std::span<const std::string_view> lines, const RecordingSettings& settings, const File& file);

/// Blank, or a comment.
bool is_filler(std::string_view line);

}  // namespace bedwatch::hal::csv

#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace bedwatch::hal::csv {

using Cells = std::vector<std::string_view>;

/// How a file separates its cells and writes its numbers.
struct Dialect {
    static constexpr char one_column = '\n';

    char separator = one_column;  ///< a space stands for any run of spaces
    char decimal_mark = '.';

    /// The cells, without quotes or padding.
    void split(std::string_view line, Cells& cells) const;

    /// Also reads grouped thousands, and true and false.
    std::optional<double> number(std::string_view cell) const;
};

/// The separator that most of these rows of data use.
char find_separator(std::span<const std::string_view> rows);
char find_decimal_mark(std::span<const std::string_view> rows, char separator);

/// Empty, `NaN`, `null` and the like.
bool means_missing(std::string_view cell);

}  // namespace bedwatch::hal::csv

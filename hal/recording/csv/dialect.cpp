#include "hal/recording/csv/dialect.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "hal/os/strings.hpp"

namespace bedwatch::hal::csv {
namespace {

/// The position of the quote that closes a cell which starts with one.
std::size_t closing_quote(std::string_view text) {
    std::size_t place = text.find(text.front(), 1);
    while (place != std::string_view::npos && place + 1 < text.size() && text[place + 1] == text.front()) {
        place = text.find(text.front(), place + 2);
    }
    return place;
}

std::size_t digits_at(std::string_view text, std::size_t start) {
    return std::min(text.find_first_not_of("0123456789", start), text.size()) - start;
}

/// Whether the mark at `place` could separate thousands, as in 12,345.
bool could_group(std::string_view cell, std::size_t place) {
    const std::size_t first = cell.find_first_of("0123456789");
    return first < place && cell[first] != '0' && digits_at(cell, first) <= 3 && digits_at(cell, place + 1) == 3 &&
           cell.find_first_of("eE") == std::string_view::npos;
}

std::string plain_number(std::string_view cell, char decimal_mark) {
    std::string text(cell);
    using Swap = std::pair<std::string_view, std::string_view>;
    for (const auto& [from, to] :
         {Swap{"\u2212", "-"}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2019", " "}, {"'", " "}}) {
        for (std::size_t place = text.find(from); place != std::string::npos; place = text.find(from)) {
            text.replace(place, from.size(), to);
        }
    }
    std::string plain;
    for (std::size_t place = 0; place < text.size(); ++place) {
        const char letter = text[place];
        if (letter == decimal_mark) {
            plain += '.';
        } else if ((letter != '.' && letter != ',' && letter != ' ') || !could_group(text, place)) {
            plain += letter;
        }
    }
    return plain;
}

bool is_spaced_numbers(std::string_view row) {
    Cells cells;
    Dialect{' '}.split(row, cells);
    const auto is_number = [](std::string_view cell) { return !cell.ends_with(',') && Dialect{' ', ','}.number(cell); };
    return cells.size() > 1 && std::ranges::all_of(cells, is_number);
}

}  // namespace

void Dialect::split(std::string_view line, Cells& cells) const {
    cells.clear();
    line = separator == ' ' ? trimmed(line) : line;
    while (true) {
        line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
        const bool is_quoted = line.starts_with('"') || line.starts_with('\'');
        const std::size_t closing = is_quoted ? closing_quote(line) : std::string_view::npos;
        const std::size_t end = line.find(separator, closing == std::string_view::npos ? 0 : closing);
        cells.push_back(trimmed(closing == std::string_view::npos ? line.substr(0, end) : line.substr(1, closing - 1)));
        if (end == std::string_view::npos) {
            return;
        }
        line.remove_prefix(end + 1);
    }
}

std::optional<double> Dialect::number(std::string_view cell) const {
    if (decimal_mark == '.') {
        if (const auto value = parse_number(cell)) {
            return value;
        }
    }
    constexpr std::size_t longest_number = 64;
    if (cell.empty() || cell.size() > longest_number) {
        return std::nullopt;
    }
    if (const auto value = parse_number(plain_number(cell, decimal_mark))) {
        return value;
    }
    const std::string word = lowered(cell);
    return word == "true" ? std::optional(1.0) : word == "false" ? std::optional(0.0) : std::nullopt;
}

char find_separator(std::span<const std::string_view> rows) {
    Cells cells;
    for (const char separator : {'\t', ';', '|', ' ', ','}) {
        const auto uses_it = [&](std::string_view row) {
            Dialect{separator}.split(row, cells);
            return separator == ' ' ? is_spaced_numbers(row) : cells.size() > 1;
        };
        if (2 * std::ranges::count_if(rows, uses_it) > std::ssize(rows)) {
            return separator;
        }
    }
    return Dialect::one_column;
}

char find_decimal_mark(std::span<const std::string_view> rows, char separator) {
    int votes_for_comma = 0;
    bool any_comma = false;
    Cells cells;
    for (const std::string_view row : rows) {
        Dialect{separator}.split(row, cells);
        for (const std::string_view cell : cells) {
            const std::size_t place = cell.find_last_of(".,");
            if (place == std::string_view::npos || !Dialect{separator, cell[place]}.number(cell)) {
                continue;
            }
            const bool is_comma = cell[place] == ',';
            any_comma = any_comma || is_comma;
            if (!could_group(cell, place) || cell.find(is_comma ? '.' : ',') < place) {
                votes_for_comma += is_comma ? 1 : -1;
            }
        }
    }
    return votes_for_comma > 0 || (votes_for_comma == 0 && any_comma && separator != ',') ? ',' : '.';
}

bool means_missing(std::string_view cell) {
    constexpr std::array<std::string_view, 12> words{"nan",  "-nan", "na", "n/a", "#n/a", "null",
                                                     "none", "-",    "--", "?",   "inf",  "-inf"};
    return cell.empty() || (cell.size() <= 4 && std::ranges::find(words, lowered(cell)) != words.end());
}

}  // namespace bedwatch::hal::csv

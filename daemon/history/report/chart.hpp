#pragma once

#include <span>

#include "daemon/history/report/html.hpp"
#include "daemon/history/report/pauses.hpp"

namespace bedwatch::history {

struct Point {
    Seconds time = 0;
    double value = 0;  ///< NaN breaks a line
};

struct Tick {
    Seconds time = 0;
    std::string label;
};

/// What the charts that stand above one another share.
struct TimeAxis {
    Interval span;
    std::vector<Tick> ticks;

    /// The row of labels.
    Html labels(std::string_view unit = {}) const;
};

/// One row of a figure, in SVG. It stretches to the page's width while its text and lines keep their size.
/// A `style` is a class of report.css.
class Chart {
public:
    Chart(const TimeAxis& axis, int height_px, Range values = {0, 1})
        : axis_(axis), height_px_(height_px), values_(values) {}

    /// Widens the range of values to round numbers, and rules and labels them.
    void add_scale();

    void add_line(std::string_view style, std::span<const Point> points);

    /// A bar of its own width, never thinner than a line. The values default to the full height.
    void add_bar(std::string_view style, Interval span, std::optional<Range> values = std::nullopt);

    void add_message(const std::string& text);

    Html html(const Html& title, const Html& subtitle = {}) const;

private:
    std::string x_of(Seconds time) const;
    std::string y_of(double value) const;
    std::string& path_in(std::string_view style);

    const TimeAxis& axis_;
    int height_px_;
    Range values_;
    std::vector<std::pair<std::string, std::string>> paths_;  ///< by style, bottom first
    Html labels_;
};

}  // namespace bedwatch::history

#include <algorithm>
#include <cmath>

#include "daemon/history/report/chart.hpp"
#include "daemon/history/report/page.hpp"
#include "daemon/history/report/wording.hpp"
#include "hal/os/calendar.hpp"

namespace bedwatch::history {
namespace {

constexpr std::array<std::string_view, measures.size()> measure_styles{"breath", "heart", "oxygen", "warmth"};

/// A steady rate must look steady, and not fill the chart with its last decimal.
constexpr std::array<double, measures.size()> min_spans{10, 20, 8, 2};

constexpr Seconds day_s = 86'400;

TimeAxis night_axis(const Report& report) {
    constexpr double max_ticks = 9;
    constexpr std::array<Seconds, 14> steps{1, 5, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10'800, 21'600, 43'200};
    TimeAxis axis{{0, std::max(1.0, report.length_s)}, {}};
    const Seconds at_least = axis.span.end / max_ticks;
    const Seconds step =
        at_least > steps.back() ? std::ceil(at_least / day_s) * day_s : *std::ranges::lower_bound(steps, at_least);
    const auto start_time = report.night.start_time;
    const Seconds of_day = start_time ? hal::parse_time_of_day(hal::format_local(*start_time, "%T")).value_or(0) : 0;
    const Seconds first = std::ceil(of_day / step) * step - of_day;
    for (int count = 0; first + count * step <= axis.span.end; ++count) {
        const Seconds time = first + count * step;
        std::string label = moment_text(report.night, time);
        if (start_time && axis.span.end > 1.5 * day_s) {
            label = hal::format_local(*start_time + time, step < day_s ? "%a %H:%M" : "%e %b");
        } else if (step >= 60 && (start_time || axis.span.end >= 3600)) {
            label.resize(label.size() - 3);
        } else if (!start_time) {
            label.erase(0, 2);
        }
        axis.ticks.push_back({time, label});
    }
    return axis;
}

Interval span_of(const Report& report, std::size_t column) {
    return {static_cast<double>(column) * report.column_s, static_cast<double>(column + 1) * report.column_s};
}

/// A column shows the worst that fills a fair part of it; a fault shows however short.
std::string_view cover_style(const Column& column, Seconds width_s) {
    if (column.fault_s > 0) {
        return "lost";
    }
    if (column.monitored_s >= 0.75 * width_s) {
        return "watched";
    }
    return column.recorded_s >= 0.75 * width_s ? "idle" : "off";
}

Html cover_chart(const Report& report, const TimeAxis& axis) {
    Chart chart(axis, 14);
    chart.add_bar("off", axis.span);
    const auto style_at = [&](std::size_t index) {
        const Interval span = span_of(report, index);
        return cover_style(report.columns[index], std::min(span.end, report.length_s) - span.start);
    };
    for (std::size_t first = 0, end = 0; first < report.columns.size(); first = end) {
        for (end = first + 1; end < report.columns.size() && style_at(end) == style_at(first);) {
            ++end;
        }
        chart.add_bar(style_at(first), {span_of(report, first).start, span_of(report, end).start});
    }
    return chart.html("Monitoring");
}

Html alarm_chart(const Report& report, const TimeAxis& axis) {
    Chart chart(axis, 22, {0, 3});
    chart.add_bar("grid", axis.span, Range{0, 0});
    for (int level = 0; level <= 2; ++level) {
        for (const Episode& episode : report.episodes) {
            if (episode.level == level) {
                chart.add_bar(style_of(episode), episode.span, Range{0, level + 1.0});
            }
        }
    }
    return chart.html("Alarms");
}

Html measure_chart(const Report& report, const TimeAxis& axis, std::size_t measure) {
    const Distribution& values = report.distributions[measure];
    if (values.count() == 0) {
        Chart chart(axis, 22);
        chart.add_message("not measured");
        return measure < rate_count ? chart.html(measures[measure].title) : Html();
    }
    const double margin = std::max(0.0, min_spans[measure] - (values.quantile(1) - values.quantile(0))) / 2;
    Range range{std::max(0.0, values.quantile(0) - margin), values.quantile(1) + margin};
    range.high = measures[measure].unit == "%" ? std::max(100.0, range.low + 1) : std::max(range.high, range.low + 1);
    Chart chart(axis, measure < rate_count ? 96 : 52, range);
    chart.add_scale();
    const std::string style(measure_styles[measure]);
    std::vector<Point> means;
    for (std::size_t index = 0; index < report.columns.size(); ++index) {
        const Column::Spread& spread = report.columns[index].spreads[measure];
        const Interval span = span_of(report, index);
        if (spread.count > 1) {
            chart.add_bar("spread " + style, span, Range{spread.low, spread.high});
        }
        means.push_back({(span.start + span.end) / 2, spread.count > 0 ? spread.sum / spread.count : std::nan("")});
    }
    chart.add_line("line " + style, means);
    return chart.html(measures[measure].title, measures[measure].unit);
}

Html pause_chart(const Report& report, const TimeAxis& axis) {
    // Beyond a minute the length would only flatten the others; the table has it.
    const Seconds longest_s = std::clamp(report.longest_pause.value_or(Interval{}).length_s(), 20.0, 60.0);
    Chart chart(axis, 72, {0, longest_s});
    chart.add_scale();
    for (const Interval& run : report.periodic()) {
        chart.add_bar("periodic", run);
    }
    for (std::size_t index = 0; index < report.columns.size(); ++index) {
        if (const Seconds length_s = report.columns[index].longest_pause_s; length_s > 0) {
            const Seconds time = span_of(report, index).start;
            chart.add_bar("pause", {time, time}, Range{0, length_s});
        }
    }
    return chart.html("Pauses", "seconds");
}

Html movement_chart(const Report& report, const TimeAxis& axis) {
    Chart chart(axis, 26);
    chart.add_bar("grid", axis.span, Range{0, 0});
    for (std::size_t index = 0; index < report.columns.size(); ++index) {
        if (const int moving_s = report.columns[index].moving_s; moving_s > 0) {
            chart.add_bar("movement", span_of(report, index), Range{0, std::sqrt(moving_s / report.column_s)});
        }
    }
    return chart.html("Movement");
}

Html legend() {
    using Key = std::pair<const char*, const char*>;
    Html keys;
    for (const auto& [style, meaning] : {Key{"watched", "monitored"},
                                         {"idle", "standby or starting"},
                                         {"lost", "no working sensor"},
                                         {"off", "hub off"},
                                         {"level0", "gentle alarm"},
                                         {"level1", "strong alarm"},
                                         {"level2", "siren"},
                                         {"periodic", "periodic breathing"}}) {
        keys += element("span", element("i." + std::string(style), {}) + meaning) + " ";
    }
    return element("p.legend", keys);
}

}  // namespace

Html overview_charts(const Report& report) {
    const TimeAxis axis = night_axis(report);
    Html rows = cover_chart(report, axis) + alarm_chart(report, axis);
    for (std::size_t measure = 0; measure < measures.size(); ++measure) {
        rows += measure_chart(report, axis, measure);
    }
    const char* unit = report.length_s < 3600 ? "min:s from the start" : "h:min from the start";
    return element("figure", rows + pause_chart(report, axis) + movement_chart(report, axis) +
                                 axis.labels(report.night.start_time ? "" : unit) + legend());
}

}  // namespace bedwatch::history

#include "daemon/history/report/page.hpp"
#include "daemon/history/report/wording.hpp"
#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"
#include "pipeline/alarms/alarm_table.hpp"

namespace bedwatch::history {
namespace {

constexpr const char* no_value = "\u2013";

Html titled(const char* title, const Html& content) { return element("section", element("h2", title) + content); }

Html time_table(const Report& report) {
    const auto row = [&](const Html& label, Seconds seconds) {
        return Row{label, duration_text(seconds), percent_text(seconds, report.length_s)};
    };
    return titled("Time monitored and not",
                  table("figures", {"", "Time", "Share"},
                        {row(element("b", "Monitored"), report.monitored_s),
                         row("Starting: no sign of life confirmed yet", report.seconds_in(State::starting)),
                         row("Standby", report.seconds_in(State::standby)),
                         row("No working sensor", report.seconds_in(State::fault)), row("Hub off", report.off_s())}));
}

Html pause_table(const Report& report) {
    const auto row = [&](const Html& label, std::int64_t count) {
        const auto rate = report.per_hour(count);
        return Row{label, std::to_string(count), rate ? hal::fixed_number(*rate, 1) : no_value};
    };
    std::vector<Row> rows;
    const Seconds shortest_s = pause_rules(report.night.profile).shortest_s;
    for (std::size_t index = 0; index < report.pauses_by_class.size(); ++index) {
        const std::string from = hal::short_number(index == 0 ? shortest_s : pause_class_s[index - 1]);
        if (index == pause_class_s.size()) {
            rows.push_back(row(from + " s or more", report.pauses_by_class[index]));
        } else if (pause_class_s[index] > shortest_s) {
            rows.push_back(
                row(from + " to " + hal::short_number(pause_class_s[index]) + " s", report.pauses_by_class[index]));
        }
    }
    rows.push_back(row(element("b", "All"), report.pauses));
    return titled("Pauses in breathing", table("figures", {"Length", "Number", "Per hour"}, rows));
}

Html pattern_table(const Report& report) {
    const auto row = [&](const char* label, std::int64_t count, Seconds seconds) {
        return Row{label, std::to_string(count), duration_text(seconds), percent_text(seconds, report.monitored_s)};
    };
    return titled("Patterns", table("figures", {"", "Spells", "Time", "Share"},
                                    {row("Periodic breathing", std::ssize(report.periodic()), report.periodic_s()),
                                     row("Movement", report.movements, report.moving_s)}));
}

Html measure_table(const Report& report) {
    std::vector<Row> rows;
    for (std::size_t index = 0; index < measures.size(); ++index) {
        const Measure& measure = measures[index];
        const Distribution& values = report.distributions[index];
        const auto at = [&](double share) { return hal::fixed_number(values.quantile(share), measure.decimals); };
        if (values.count() > 0) {
            rows.push_back({measure.title, at(0.5), usual_range_text(values, measure), at(0), at(1),
                            percent_text(static_cast<double>(values.count()), report.monitored_s)});
        } else if (index < rate_count) {
            rows.push_back({measure.title, no_value, no_value, no_value, no_value, "0%"});
        }
    }
    return titled("Rates", table("figures", {"", "Median", "5th to 95th", "Low", "High", "Known"}, rows));
}

std::string ending_text(const Report& report, const Episode& episode) {
    if (episode.ended) {
        return duration_text(episode.span.length_s());
    }
    return duration_text(episode.span.length_s()) +
           (episode.span.end >= report.length_s ? ", still on at the end" : ", until the hub stopped");
}

Html unlisted_note(const Report& report) {
    return report.episodes.size() < max_listed
               ? Html()
               : element("p.note", "Only the first " + std::to_string(max_listed) +
                                       " alarms are listed; bedwatch export --data events gives them all.");
}

}  // namespace

std::string style_of(const Episode& episode) {
    return alarms::is_physiological(episode.kind) ? "level" + std::to_string(episode.level) : "lost";
}

Html figure_tables(const Report& report) {
    if (report.monitored_s == 0) {
        return element("div.pair", time_table(report));
    }
    return element("div.pair", time_table(report) + pause_table(report)) +
           element("div.pair", measure_table(report) + pattern_table(report));
}

Html hour_table(const Report& report) {
    if (report.length_s <= 3600 || report.hours.empty()) {
        return {};
    }
    std::vector<Row> rows;
    for (const auto& [start, hour] : report.hours) {
        const auto median = [](const Distribution& values) {
            return values.count() > 0 ? hal::fixed_number(values.quantile(0.5), 0) : no_value;
        };
        const std::string from = dated_moment_text(report.night, start, report.length_s);
        rows.push_back({from.substr(0, from.size() - 3), duration_text(hour.monitored_s), median(hour.rates[0]),
                        median(hour.rates[1]), std::to_string(hour.pauses),
                        hour.pauses > 0 ? duration_text(hour.longest_pause_s) : no_value,
                        percent_text(hour.moving_s, hour.monitored_s), std::to_string(hour.alarms)});
    }
    return titled(
        report.hours.size() < max_hours ? "Hour by hour" : "Hour by hour, the first two days monitored",
        table("figures", {"From", "Monitored", "Breathing", "Heart rate", "Pauses", "Longest", "Movement", "Alarms"},
              rows));
}

Html alarm_table(const Report& report) {
    std::vector<Row> rows;
    for (const Episode& episode : report.episodes) {
        rows.push_back(
            {dated_moment_text(report.night, episode.span.start, report.length_s),
             element("i." + style_of(episode), {}) + describe(episode.kind), response_text(episode.kind, episode.level),
             ending_text(report, episode),
             episode.acknowledged ? "after " + duration_text(*episode.acknowledged - episode.span.start) : no_value});
    }
    if (rows.empty()) {
        return {};
    }
    return element("h2", "Alarms") + table("list", {"Time", "What", "Went as far as", "Lasted", "Acknowledged"}, rows) +
           unlisted_note(report);
}

Html notice_table(const Report& report) {
    std::vector<Row> rows;
    for (std::size_t kind = 0; kind < alarm_kind_count; ++kind) {
        if (const Notices& notices = report.notices[kind]; notices.count > 0) {
            rows.push_back({describe(static_cast<AlarmKind>(kind)), std::to_string(notices.count),
                            duration_text(notices.total_s),
                            dated_moment_text(report.night, notices.first, report.length_s)});
        }
    }
    return rows.empty() ? Html() : titled("Notices", table("figures", {"", "Times", "In all", "First at"}, rows));
}

Html command_table(const Report& report) {
    std::vector<Row> rows;
    for (const GivenCommand& command : report.commands) {
        rows.push_back({dated_moment_text(report.night, command.time, report.length_s),
                        command.name + (command.name == "pause" ? " for " + duration_text(command.duration_s) : ""),
                        command.origin});
    }
    return rows.empty() ? Html() : element("h2", "Commands") + table("list", {"Time", "Command", "From"}, rows);
}

}  // namespace bedwatch::history

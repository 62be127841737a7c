#include "daemon/history/report/wording.hpp"

#include <algorithm>
#include <cmath>

#include "hal/os/calendar.hpp"
#include "hal/os/strings.hpp"
#include "pipeline/alarms/alarm_table.hpp"

namespace bedwatch::history {
namespace {

std::string two_digits(std::int64_t number) { return (number < 10 ? "0" : "") + std::to_string(number); }

}  // namespace

std::string duration_text(Seconds seconds) {
    const std::int64_t whole = std::llround(seconds);
    if (whole < 100) {
        return std::to_string(whole) + " s";
    }
    if (whole < 3600) {
        return std::to_string(whole / 60) + " min" + (whole % 60 == 0 ? "" : " " + std::to_string(whole % 60) + " s");
    }
    return std::to_string(whole / 3600) + " h " + two_digits(whole / 60 % 60) + " min";
}

std::string elapsed_text(Seconds seconds) {
    const auto whole = static_cast<std::int64_t>(std::abs(seconds) + 1e-6);
    return (seconds <= -1 ? "-" : "") + std::to_string(whole / 3600) + ":" + two_digits(whole / 60 % 60) + ":" +
           two_digits(whole % 60);
}

std::string moment_text(const Night& night, Seconds time) {
    return night.start_time ? hal::format_local(*night.start_time + time, "%H:%M:%S") : elapsed_text(time);
}

std::string dated_moment_text(const Night& night, Seconds time, Seconds length_s) {
    const bool needs_day = night.start_time && length_s > 20 * 3600;
    return (needs_day ? hal::format_local(*night.start_time + time, "%-d %b ") : "") + moment_text(night, time);
}

std::string percent_text(double part, double whole) {
    if (part <= 0 || part >= whole) {
        return part <= 0 ? "0%" : "100%";
    }
    const double percent = std::clamp(100 * part / whole, 0.1, 99.9);
    return hal::fixed_number(percent, percent < 10 || percent > 99 ? 1 : 0) + "%";
}

std::string counted(std::int64_t count, std::string_view thing) {
    return std::to_string(count) + " " + std::string(thing) + (count == 1 ? "" : "s");
}

std::string usual_range_text(const Distribution& distribution, const Measure& measure) {
    return hal::fixed_number(distribution.quantile(0.05), measure.decimals) + " to " +
           hal::fixed_number(distribution.quantile(0.95), measure.decimals);
}

std::string_view response_text(AlarmKind kind, int level) {
    switch (alarms::response_to({kind, level})) {
        case alarms::Response::rouse:
            return level == 0 ? "gentle agitation" : level == 1 ? "strong agitation, light and sound" : "siren";
        case alarms::Response::alert:
            return level < 2 ? "light and sound" : "siren";
        case alarms::Response::fault:
            return "fault sound";
        case alarms::Response::chirp:
            return "chirp";
        case alarms::Response::notice:
            break;
    }
    return "notice only";
}

}  // namespace bedwatch::history

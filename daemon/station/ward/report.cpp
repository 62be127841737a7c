#include "daemon/station/ward/report.hpp"

#include "daemon/service/json.hpp"
#include "hal/os/calendar.hpp"
#include "pipeline/types/command.hpp"

namespace bedwatch::station {
namespace {

/// Twice the kinds that a hub has.
constexpr std::size_t max_listed_alarms = 64;
constexpr std::size_t max_identifier_bytes = 64;
/// Whole numbers up to here are exact in a double.
constexpr double max_seq = 9e15;
/// As seconds this is the year 5138, so a later time is in milli-, micro- or nanoseconds.
constexpr double max_unix_seconds = 1e11;
/// Above any rate, percentage, temperature or pressure of a living person.
constexpr double max_vital = 1000;

/// The fields that the station writes itself, which a hub therefore cannot.
constexpr std::array station_fields{"bed",     "name", "state",  "last_state", "alarms",       "simulated", "stale",
                                    "heard_s", "rank", "camera", "configured", "acknowledged", "sound",     "hushed_s"};

std::optional<Seconds> unix_time_in(const Json& object) {
    if (const auto text = text_in(object, "time")) {
        const auto civil = hal::parse_iso_time(*text);
        return civil ? std::optional(civil->unix_time()) : std::nullopt;
    }
    auto time = number_in(object, "time");
    while (time && *time > max_unix_seconds) {
        *time /= 1000;
    }
    return time;
}

std::optional<Stamp> stamp_in(const Json& object) {
    std::string boot = identifier_in(object, "boot");
    const double seq = number_in(object, "seq").value_or(-1);
    if (boot.empty() || boot.size() > max_identifier_bytes || seq < 0 || seq > max_seq) {
        return std::nullopt;
    }
    return Stamp{std::move(boot), static_cast<std::int64_t>(seq), unix_time_in(object)};
}

std::optional<ListedAlarm> alarm_in(const Json& object) {
    ListedAlarm alarm{.kind = text_in(object, "kind").value_or(""),
                      .level = static_cast<int>(std::clamp(number_in(object, "level").value_or(0), 0.0, 2.0)),
                      .active = flag_in(object, "active").value_or(true),
                      .acknowledged = flag_in(object, "acknowledged").value_or(false),
                      .id = identifier_in(object, "id")};
    if (alarm.kind.empty() || std::max(alarm.kind.size(), alarm.id.size()) > max_identifier_bytes) {
        return std::nullopt;
    }
    return alarm;
}

bool read_listed_alarms(const Json& status, std::vector<ListedAlarm>& alarms) {
    const auto list = status.find("alarms");
    if (list == status.end()) {
        return true;
    }
    if (!list->is_array() || list->size() > max_listed_alarms) {
        return false;
    }
    for (const Json& item : *list) {
        auto alarm = alarm_in(item);
        if (!alarm) {
            return false;
        }
        alarms.push_back(std::move(*alarm));
    }
    return true;
}

/// A value that makes no sense becomes null. Refusing the whole status for it could hide an alarm.
std::optional<double> checked_vital(Json& status, const char* key) {
    const auto value = number_in(status, key);
    if (value && *value >= 0 && *value < max_vital) {
        return value;
    }
    status[key] = nullptr;
    return std::nullopt;
}

}  // namespace

std::optional<Report> parse_report(std::string_view bed, std::string_view payload) {
    auto status = parse_object(payload);
    if (!status || (status->contains("bed") && text_in(*status, "bed") != bed)) {
        return std::nullopt;
    }
    const auto state = parse_state(text_in(*status, "state").value_or(""));
    auto stamp = stamp_in(*status);
    Report report;
    if (!state || !stamp || !read_listed_alarms(*status, report.alarms)) {
        return std::nullopt;
    }
    report.state = *state;
    report.stamp = std::move(*stamp);
    report.vitals = {checked_vital(*status, "heart_rate"), checked_vital(*status, "respiration_rate"),
                     checked_vital(*status, "spo2"), checked_vital(*status, "temperature_c"),
                     checked_vital(*status, "systolic_estimate_mmhg")};
    report.simulated = flag_in(*status, "simulated").value_or(false);
    report.expects_station = flag_in(*status, "expects_station").value_or(false);
    const Seconds paused_s = number_in(*status, "paused_s").value_or(0);
    report.paused = paused_s > 0 && paused_s <= max_pause_s;
    for (const char* key : station_fields) {
        status->erase(key);
    }
    const std::string rest = to_text(*status);
    report.other_fields = rest.substr(1, rest.size() - 2);
    return report;
}

std::optional<Reply> parse_reply(std::string_view payload) {
    const auto reply = parse_object(payload);
    if (!reply || !text_in(*reply, "id")) {
        return std::nullopt;
    }
    return Reply{identifier_in(*reply, "id"), flag_in(*reply, "accepted").value_or(false),
                 text_in(*reply, "reason").value_or(""), stamp_in(*reply)};
}

std::optional<AlarmNews> parse_event(std::string_view payload) {
    const auto event = parse_object(payload);
    const auto alarm = event ? alarm_in(*event) : std::nullopt;
    const auto time = event ? unix_time_in(*event) : std::nullopt;
    if (!alarm || !time) {
        return std::nullopt;
    }
    for (const AlarmChange change :
         {AlarmChange::start, AlarmChange::change, AlarmChange::acknowledge, AlarmChange::end}) {
        if (text_in(*event, "change") == name(change)) {
            return AlarmNews{change, *alarm, *time, flag_in(*event, "past").value_or(false)};
        }
    }
    return std::nullopt;
}

std::optional<std::string> parse_waveform(std::string_view payload) {
    const auto waveform = parse_object(payload);
    if (!waveform || !number_in(*waveform, "rate_hz")) {
        return std::nullopt;
    }
    return to_text(*waveform);
}

}  // namespace bedwatch::station

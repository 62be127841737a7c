#include "pipeline/alarms/alarm_table.hpp"

#include <algorithm>
#include <functional>

namespace bedwatch::alarms {
namespace {

using enum AlarmKind;
using enum Response;
using enum Wait;

// clang-format off
constexpr std::array<AlarmRule, alarm_kind_count> table{{
    // kind, name, description, then: response, level, delay, wait, linger
    {apnea,                   "apnea",                   "Breathing has stopped",              rouse,  0,  0, none, 0},
    {no_heartbeat,            "no_heartbeat",            "No heartbeat",                       rouse,  2,  0, none, 0},
    {no_signs_of_life,        "no_signs_of_life",        "No signs of life",                   rouse,  2,  0, none, 0},
    {repeated_apnea,          "repeated_apnea",          "Breathing keeps stopping",           alert,  1,  0, none, 0},
    {obstruction,             "obstruction",             "The chest moves but no air flows",   rouse,  0,  0, none, 0},
    {seizure,                 "seizure",                 "Sustained shaking",                  alert,  2,  2, none, 3},
    {heart_rate_very_low,     "heart_rate_very_low",     "Heart rate is dangerously low",      alert,  2,  0, fall, 1},
    {heart_rate_low,          "heart_rate_low",          "Heart rate is low",                  alert,  1,  0, fall, 3},
    {heart_rate_high,         "heart_rate_high",         "Heart rate is high",                 alert,  1,  0, rate, 3},
    {heart_irregular,         "heart_irregular",         "Heartbeat is irregular",             alert,  0, 30, rate, 5},
    {respiration_low,         "respiration_low",         "Breathing is slow",                  alert,  1,  0, rate, 3},
    {respiration_high,        "respiration_high",        "Breathing is fast",                  alert,  1,  0, rate, 3},
    {respiration_irregular,   "respiration_irregular",   "Breathing is irregular",             alert,  0, 30, rate, 5},
    {spo2_low,                "spo2_low",                "Blood oxygen is low",                alert,  1,  0, fall, 3},
    {temperature_low,         "temperature_low",         "Temperature is low",                 alert,  1, 30, rate, 5},
    {temperature_high,        "temperature_high",        "Temperature is high",                alert,  1, 30, rate, 5},
    {pressure_low,            "pressure_low",            "Estimated blood pressure is low",    alert,  1, 15, rate, 5},
    {pressure_high,           "pressure_high",           "Estimated blood pressure is high",   alert,  1, 15, rate, 5},
    {cardiac_output_low,      "cardiac_output_low",      "Cardiac output has fallen",          alert,  1, 15, rate, 5},
    {prone,                   "prone",                   "Lying face down",                    alert,  1, 10, none, 3},
    {sensor_fault,            "sensor_fault",            "A sensor is not working",            chirp,  0,  0, none, 0},
    {breathing_not_monitored, "breathing_not_monitored", "Breathing is not being monitored",   fault,  1,  0, none, 0},
    {heartbeat_not_monitored, "heartbeat_not_monitored", "Heartbeat is not being monitored",   notice, 0,  3, none, 0},
    {airflow_not_monitored,   "airflow_not_monitored",   "Airflow is not being monitored",     notice, 0,  3, none, 0},
    {spo2_not_monitored,      "spo2_not_monitored",      "Oxygen is not being monitored",      notice, 0, 30, none, 0},
    {pressure_not_monitored,  "pressure_not_monitored",  "Pressure is not being monitored",    notice, 0, 30, none, 0},
    {weak_signal,             "weak_signal",             "The breathing signal is weak",       notice, 0,  3, none, 5},
    {output_fault,            "output_fault",            "An output is not working",           chirp,  0,  1, none, 0},
    {link_lost,               "link_lost",               "The station does not answer",        chirp,  0,  0, none, 0},
    {messages_refused,        "messages_refused",        "The broker refuses this hub",        chirp,  0,  0, none, 0},
    {name_clash,              "name_clash",              "Another hub has the same name",      chirp,  0,  0, none, 0},
    {on_battery,              "on_battery",              "Mains power is lost",                chirp,  0,  0, none, 0},
    {battery_low,             "battery_low",             "A battery is low",                   chirp,  0,  0, none, 5},
    {storage_fault,           "storage_fault",           "The night is not being recorded",    notice, 0,  0, none, 0},
}};
// clang-format on

static_assert(std::ranges::adjacent_find(table, std::greater_equal(), &AlarmRule::kind) == table.end(),
              "each row stands at the index of its kind");

}  // namespace

const AlarmRule& rule_for(AlarmKind kind) { return table[static_cast<std::size_t>(kind)]; }

}  // namespace bedwatch::alarms

namespace bedwatch {

std::string_view name(AlarmKind kind) { return alarms::rule_for(kind).name; }
std::string_view describe(AlarmKind kind) { return alarms::rule_for(kind).description; }

std::optional<AlarmKind> parse_alarm_kind(std::string_view text) {
    const auto found = std::ranges::find(alarms::table, text, &alarms::AlarmRule::name);
    return found == alarms::table.end() ? std::nullopt : std::optional(found->kind);
}

}  // namespace bedwatch

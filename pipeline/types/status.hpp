#pragma once

#include <array>

#include "pipeline/types/fixed_vector.hpp"
#include "pipeline/types/source_status.hpp"

namespace bedwatch {

enum class State : std::uint8_t { standby, starting, ok, alert0, alert1, alert2, fault };

/// Each kind has one row in alarms/alarm_table.cpp, in this order.
enum class AlarmKind : std::uint8_t {
    apnea,
    no_heartbeat,
    no_signs_of_life,
    repeated_apnea,
    obstruction,
    seizure,
    heart_rate_very_low,
    heart_rate_low,
    heart_rate_high,
    heart_irregular,
    respiration_low,
    respiration_high,
    respiration_irregular,
    spo2_low,
    temperature_low,
    temperature_high,
    pressure_low,
    pressure_high,
    cardiac_output_low,
    prone,
    sensor_fault,
    breathing_not_monitored,
    heartbeat_not_monitored,
    airflow_not_monitored,
    spo2_not_monitored,
    pressure_not_monitored,
    weak_signal,
    output_fault,
    link_lost,
    messages_refused,
    name_clash,
    on_battery,
    battery_low,
    storage_fault,
};
inline constexpr std::size_t alarm_kind_count = static_cast<std::size_t>(AlarmKind::storage_fault) + 1;

/// One occurrence of an alarm. It stays listed after its cause has ended, until acknowledged.
struct Alarm {
    AlarmKind kind = AlarmKind::apnea;
    int level = 0;  ///< 0 to 2; once ended, the highest it reached
    bool active = false;
    bool acknowledged = false;
    std::uint64_t id = 0;  ///< counts up from 1 within one pipeline
    Seconds since = 0;
};

enum class AlarmChange : std::uint8_t { start, change, acknowledge, end };

struct AlarmEvent {
    AlarmChange change = AlarmChange::start;
    Alarm alarm;
    Seconds time = 0;
};

/// A rate, how sure it is (0 to 1), and the channel that gave it.
struct Reading {
    float per_minute = 0;
    float confidence = 0;
    ChannelId source;
};

enum class Health : std::uint8_t { starting, working, no_data, flat, railed, hum, powered_off };

struct ChannelStatus {
    ChannelId id;
    Health health = Health::starting;
    std::optional<float> quality;  ///< 0 to 1, for channels that give breaths or beats
};

enum class Posture : std::uint8_t { supine, prone, left, right, upright };

/// Vitals beside the two rates. Each is empty while unknown or stale.
struct Measures {
    bool has_oximeter = false;
    std::optional<float> spo2;        ///< percent
    std::optional<float> spo2_ratio;  ///< the ratio of ratios that gave it
    bool spo2_calibrated = false;     ///< a reference oximeter has vouched for values like this one
    std::optional<float> temperature_c;
    std::optional<float> rj_interval_ms;
    std::optional<float> pulse_arrival_ms;
    std::optional<float> pre_ejection_change_ms;
    std::optional<float> systolic_estimate_mmhg;
    std::optional<float> systolic_uncertainty_mmhg;  ///< one standard error
    std::optional<float> relative_stroke_volume;     ///< 1 at rest
    std::optional<float> relative_cardiac_output;
    std::optional<float> activity_g;
    std::optional<Posture> posture;
};

/// Empty fields are those that nothing measures.
struct Power {
    std::optional<bool> on_mains;
    std::optional<float> battery_percent;
    std::optional<bool> battery_low;  ///< from a supply that gives no percentage
    std::optional<float> worn_battery_percent;
};

struct Status {
    Seconds time = 0;
    State state = State::starting;
    std::optional<Reading> heart_rate;
    std::optional<Reading> respiration_rate;
    std::optional<Seconds> since_breath_s;
    std::optional<Seconds> since_beat_s;
    std::optional<float> signal_quality;  ///< 0 to 1, of the best breathing sensor
    bool moving = false;
    std::optional<Seconds> paused_for_s;  ///< what is left of a pause
    bool self_testing = false;
    Measures measures;
    Power power;
    FixedVector<Alarm, alarm_kind_count> alarms;  ///< gravest first
    FixedVector<ChannelStatus, max_channels> channels;
    FixedVector<SourceState, max_sources> sources;
};

/// A fifth of a second of the separated traces, in the units of the channels they come from.
struct Waveform {
    static constexpr double rate_hz = 50;
    using Trace = std::array<float, 10>;

    Seconds start = 0;
    std::optional<Trace> breathing;
    std::optional<Trace> heart;
    float usual_breathing = 0;  ///< the trace's root mean square while it had a rate; zero if it never has
    float usual_heart = 0;
    Seconds last_breath = never;
    bool agitated = false;  ///< the traces show the agitator, and not the sleeper
};

std::string_view name(State state);
std::string_view name(AlarmKind kind);
std::string_view name(AlarmChange change);
std::string_view name(Health health);
std::string_view name(Posture posture);

/// The alarm in a carer's words, such as "Breathing has stopped".
std::string_view describe(AlarmKind kind);

std::optional<State> parse_state(std::string_view text);
std::optional<AlarmKind> parse_alarm_kind(std::string_view text);

}  // namespace bedwatch

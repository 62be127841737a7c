#include "pipeline/alarms/apnea_asystole_monitor.hpp"

namespace bedwatch::alarms {
namespace {

using enum AlarmKind;

/// The longest that an armed hub waits for its first breath.
constexpr Seconds starting_limit_s = 30;

/// A mat loses the heartbeat at every turn; only a longer loss is worth a notice.
constexpr Seconds heart_unmonitored_after_s = 27;

/// In an arrest the last breath may end this long after the last beat and still not delay the siren.
constexpr Seconds last_breath_allowance_s = 2;

/// Beats lost longer than this before the last breath were lost by the sensor, not together with breathing.
constexpr Seconds together_s = 10;

/// The chest's last movement of a normal breath may trail its airflow by this much.
constexpr Seconds effort_lag_s = 4;

std::optional<int> step_reached(Seconds silence_s, const Ladder& ladder) {
    for (int level = 2; level >= 0; --level) {
        if (silence_s >= ladder[static_cast<std::size_t>(level)]) {
            return level;
        }
    }
    return std::nullopt;
}

}  // namespace

ApneaAsystoleMonitor::ApneaAsystoleMonitor(Seconds armed_at, bool heart_runs_ladder)
    : armed_at_(armed_at),
      now_(armed_at),
      heart_runs_ladder_(heart_runs_ladder),
      breathing_(armed_at),
      airflow_(armed_at),
      heart_(armed_at) {}

void ApneaAsystoleMonitor::update(Seconds now, const fusion::Vitals& vitals, const AlarmSettings& settings,
                                  const AlarmManager& manager, Conditions& conditions) {
    now_ = now;
    const bool lifeless = manager.is_active(no_signs_of_life);
    // Under the siren, movement is as likely the carer's or the siren's own: only the rhythm itself ends it.
    const auto movement_counts = [&](AlarmKind kind) { return !lifeless && manager.level(kind) != 2; };

    fusion::Rhythm breathing = vitals.breathing;
    // A working sensor has the starting time to find its first breath before it counts as blind.
    breathing.in_sight |= breathing.available && !breathing_.confirmed() && now - armed_at_ < starting_limit_s;
    breathing_.update(now, breathing,
                      {lifeless || manager.is_active(apnea), movement_counts(apnea), settings.apnea_s[0]});
    airflow_.update(now, vitals.airflow, {manager.is_active(obstruction), false, settings.apnea_s[0]});

    fusion::Rhythm heart = vitals.heart;
    heart.last_movement = vitals.pulse_in_sight ? never : std::max(heart.last_movement, breathing.last_movement);
    heart_.update(
        now, heart,
        {lifeless || manager.is_active(no_heartbeat), movement_counts(no_heartbeat), settings.no_heartbeat_s[0]});

    judge_breathing(vitals, settings, manager, conditions);
    judge_heart(vitals, settings, manager, conditions);
    judge_airflow(vitals, settings, manager, conditions);

    // Beats that return after an arrest do not end the siren; only a breath does.
    if (conditions[no_signs_of_life].is == Condition::Is::present) {
        breath_before_arrest_ = vitals.breathing.last_event;
    } else if (breathing_.confirmed() && vitals.breathing.last_event <= breath_before_arrest_) {
        conditions.set_level(apnea, 2);
    }
}

void ApneaAsystoleMonitor::judge_breathing(const fusion::Vitals& vitals, const AlarmSettings& settings,
                                           const AlarmManager& manager, Conditions& conditions) const {
    const Seconds silence_s = breathing_.length_s();
    const bool never_started =
        !breathing_.confirmed() && silence_s >= starting_limit_s &&
        (vitals.breathing.in_sight || manager.is_active(apnea) || manager.is_active(no_signs_of_life));
    if (breathing_.confirmed()) {
        conditions.set_level(apnea, step_reached(silence_s, settings.apnea_s));
    } else if (never_started) {
        conditions.set_level(heart_.confirmed() ? apnea : no_signs_of_life, 2);
    }
    const bool only_movement = breathing_.since_event_s() > settings.movement_limit_s &&
                               silence_s < breathing_.since_event_s() - settings.apnea_s[2];
    conditions.set(breathing_not_monitored,
                   !vitals.breathing.available || breathing_.lost() || only_movement || never_started);
}

void ApneaAsystoleMonitor::judge_heart(const fusion::Vitals& vitals, const AlarmSettings& settings,
                                       const AlarmManager& manager, Conditions& conditions) const {
    const Seconds silence_s = heart_.confirmed() ? heart_.length_s() : 0;
    const Seconds deadline_s = settings.no_heartbeat_s[2];
    const Seconds breath_silence_s = breathing_.length_s();
    const bool both_stopped = silence_s >= deadline_s && breath_silence_s >= deadline_s - last_breath_allowance_s;
    const bool arrest = both_stopped && (manager.is_active(no_signs_of_life) || vitals.pulse_in_sight ||
                                         (vitals.heart.in_sight && silence_s - breath_silence_s <= together_s));
    // Once raised from a pulse, the alarm outlives the lead; one raised with an arrest ends with it.
    const bool raised_alone = manager.is_active(no_heartbeat) && !manager.is_active(no_signs_of_life);
    std::optional<int> level;
    if (arrest) {
        conditions.set(no_signs_of_life, true);
        level = 2;
    } else if (vitals.pulse_in_sight || heart_runs_ladder_ || raised_alone) {
        level = step_reached(silence_s, settings.no_heartbeat_s);
    }
    conditions.set_level(no_heartbeat, level);
    conditions.set(heartbeat_not_monitored,
                   vitals.heart.fitted && !level &&
                       (!vitals.heart.available || heart_.since_event_s() > heart_unmonitored_after_s));
}

void ApneaAsystoleMonitor::judge_airflow(const fusion::Vitals& vitals, const AlarmSettings& settings,
                                         const AlarmManager& manager, Conditions& conditions) const {
    const Seconds last_effort = std::max(vitals.breathing.last_event, vitals.breathing.last_movement);
    const bool effort_alone = last_effort > vitals.airflow.last_event + effort_lag_s;
    if (airflow_.confirmed() && effort_alone && (vitals.airflow.in_sight || manager.is_active(obstruction))) {
        conditions.set_level(obstruction, step_reached(airflow_.length_s(), settings.apnea_s));
    }
}

}  // namespace bedwatch::alarms

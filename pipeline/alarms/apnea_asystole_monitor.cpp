#include "pipeline/alarms/apnea_asystole_monitor.hpp"

#include "pipeline/input/analyser.hpp"

namespace bedwatch::alarms {
namespace {

using enum AlarmKind;

/// The longest that an armed hub waits for its first breath.
constexpr Seconds starting_limit_s = 30;

/// A mat loses the heartbeat at every turn, and a microphone the breath at every noise; only a longer loss is listed.
constexpr Seconds unmonitored_after_s = 27;

/// In an arrest the last breath may end this long after the last beat and still not delay the siren.
constexpr Seconds last_breath_allowance_s = 2;

/// While the chest goes on moving, a mat's silence must last this much longer: it may be learning a fainter beat.
constexpr Seconds vanished_heart_allowance_s = 10;

/// The chest's last movement of a normal breath may trail its airflow by this much.
constexpr Seconds effort_lag_s = 4;

bool is_within(double value, const Limits& limits) {
    return value >= limits.low.value_or(value) && value <= limits.high.value_or(value);
}

/// An alarm that is running never steps down its ladder.
void climb(AlarmKind kind, int level, const AlarmManager& manager, Conditions& conditions) {
    conditions.set_level(kind, std::max(level, manager.level(kind).value_or(0)));
}

}  // namespace

ApneaAsystoleMonitor::ApneaAsystoleMonitor(Seconds armed_at, bool heart_runs_ladder)
    : armed_at_(armed_at),
      heart_runs_ladder_(heart_runs_ladder),
      breathing_{AbsenceTimer(armed_at)},
      airflow_{AbsenceTimer(armed_at)},
      heart_timer_(armed_at),
      now_(armed_at) {}

void ApneaAsystoleMonitor::carry_on(const AlarmManager& manager, const AlarmSettings& settings,
                                    Seconds starting_for_s) {
    const auto reached = [&](AlarmKind kind, const Ladder& ladder, Seconds otherwise) {
        const std::optional<int> level = manager.level(kind);
        return level ? ladder.at(static_cast<std::size_t>(*level)) : otherwise;
    };
    breathing_.timer.backdate(reached(apnea, settings.apnea_s, starting_for_s));
    airflow_.timer.backdate(reached(obstruction, settings.apnea_s, 0));
    heart_timer_.backdate(reached(no_heartbeat, settings.no_heartbeat_s, 0));
}

void ApneaAsystoleMonitor::update(Seconds now, const fusion::Vitals& vitals, const AlarmSettings& settings,
                                  const AlarmManager& manager, Conditions& conditions) {
    const Moment moment{now, vitals, settings, manager};
    watch_breathing(moment, conditions);
    watch_airflow(moment, conditions);
    watch_heart(moment, conditions);
    watch_arrest(moment, conditions);
}

void ApneaAsystoleMonitor::BreathWatch::advance(std::optional<int> due, AlarmKind kind, const AlarmSettings& settings,
                                                const AlarmManager& manager, Conditions& conditions) {
    const bool breathed = timer.since_event_s() < settings.apnea_s[0];
    if (due) {
        state = BreathingState::stopped;
        climb(kind, *due, manager, conditions);
    } else if (timer.lost()) {
        state = BreathingState::unmonitored;
    } else if (!timer.confirmed()) {
        state = BreathingState::starting;
    } else if (manager.is_active(kind) && !(breathed && pattern.steady())) {
        state = BreathingState::resuming;
        if (breathed) {
            conditions.set_as(kind, pattern.resumed() ? Condition::Is::recovering : Condition::Is::easing);
        }
    } else {
        state = BreathingState::present;
        conditions.set(kind, false);
    }
}

void ApneaAsystoleMonitor::watch_breathing(const Moment& moment, Conditions& conditions) {
    const auto& [now, vitals, settings, manager] = moment;
    const fusion::Rhythm& rhythm = vitals.breathing;
    AbsenceTimer& timer = breathing_.timer;
    const bool lifeless = manager.level(no_signs_of_life) == 2;
    // A working sensor has the starting time to find its first breath before it counts as blind.
    const bool starting = !timer.confirmed() && now - armed_at_ < starting_limit_s;
    // Under the siren, movement is as likely the carer's or the siren's own.
    const bool siren = lifeless || manager.level(apnea) == 2;
    // Beside a failing heart, breathing that a working sensor cannot make out has stopped.
    const bool strict = starting || heart_ >= HeartState::failing;
    timer.update(now, rhythm,
                 {.in_sight = rhythm.status >= (strict ? SourceStatus::rejected : SourceStatus::searching),
                  .alerting = lifeless || manager.is_active(apnea),
                  .movement_counts = !siren,
                  .first_step_s = settings.apnea_s[0]});
    breathing_.pattern.update(now, rhythm, settings);

    const bool never_started = !timer.confirmed() && timer.absent_s() >= starting_limit_s &&
                               (rhythm.status >= SourceStatus::searching || siren);
    std::optional<int> due;
    if (never_started) {
        due = 2;
    } else if (timer.confirmed() || manager.is_active(apnea)) {
        due = step_reached(timer.absent_s(), settings.apnea_s);
    }
    breathing_.advance(due, apnea, settings, manager, conditions);

    const bool only_movement = timer.since_event_s() > settings.movement_limit_s &&
                               timer.absent_s() < timer.since_event_s() - settings.apnea_s[2];
    const bool blind = rhythm.status <= SourceStatus::failed || timer.lost() || only_movement || never_started;
    if (blind || timer.confirmed()) {
        conditions.set(breathing_not_monitored, blind);
    }
}

void ApneaAsystoleMonitor::watch_airflow(const Moment& moment, Conditions& conditions) {
    const auto& [now, vitals, settings, manager] = moment;
    const fusion::Rhythm& rhythm = vitals.airflow;
    AbsenceTimer& timer = airflow_.timer;
    const bool alerting = manager.is_active(obstruction);
    // Only the quiet between noises counts, and it adds up, so that a struggle in fits cannot hide an obstruction.
    // What a microphone gives as movement is crying.
    const bool drowned = rhythm.reason == SourceReason::noise || rhythm.reason == SourceReason::weak ||
                         rhythm.reason == SourceReason::own_alarm || now - rhythm.last_movement < effort_lag_s;
    const bool listening = rhythm.status >= SourceStatus::searching && !drowned;
    timer.update(now, rhythm,
                 {.in_sight = listening || drowned,
                  .alerting = alerting,
                  .suspended = drowned && !alerting,
                  .first_step_s = settings.apnea_s[0]});
    airflow_.pattern.update(now, rhythm, settings);

    const Seconds last_effort = std::max(vitals.breathing.last_event, vitals.breathing.last_movement);
    const bool effort_alone = timer.confirmed() && listening && last_effort > rhythm.last_event + effort_lag_s;
    // A gasp is reported late, and must count all the same.
    if (last_effort > std::exchange(last_effort_, last_effort)) {
        effort_known_at_ = std::max(last_effort, now - movement_lag_s);
    }
    // An effort's own sound may have been missed or mistaken, unless the noise is that of a struggle.
    drowned_at_ = drowned && now - vitals.breathing.last_movement > 2 * effort_lag_s ? now : drowned_at_;
    const bool effort_unheard = effort_known_at_ > drowned_at_ && now - effort_known_at_ < effort_lag_s;
    // After a pause the chest is seen to move before the air is heard to, so that alone is no obstruction yet.
    if (effort_alone && effort_unheard) {
        effort_alone_s_ += now - now_;
    } else if (timer.since_event_s() < effort_lag_s) {
        effort_alone_s_ = 0;
    }
    const bool obstructed = effort_alone && effort_alone_s_ > effort_lag_s;
    const auto due = obstructed || alerting ? step_reached(timer.absent_s(), settings.apnea_s) : std::nullopt;
    airflow_.advance(due, obstruction, settings, manager, conditions);
    // The efforts that end a pause may be against a blocked airway, so the air is given time to show.
    const bool air_awaited = effort_alone || (timer.confirmed() && timer.since_event_s() > effort_lag_s &&
                                              !breathing_.pattern.has_lasted(finding_s));
    if (air_awaited && !alerting && conditions[apnea].is == Condition::Is::absent) {
        conditions.set_as(apnea, Condition::Is::recovering);
    }
    conditions.set(airflow_not_monitored, rhythm.status != SourceStatus::absent &&
                                              rhythm.status != SourceStatus::following && !alerting &&
                                              timer.since_event_s() > unmonitored_after_s);
}

bool ApneaAsystoleMonitor::breathing_fails(const AlarmSettings& settings) const {
    return breathing_.timer.absent_s() >= settings.no_heartbeat_s[2] - last_breath_allowance_s ||
           breathing_.pattern.gasping();
}

/// The step of `no_heartbeat` that is due, if any. A pulse runs the ladder. A mat loses a sound heart at every turn,
/// so what it loses has stopped only if it was last seen failing.
std::optional<int> ApneaAsystoleMonitor::asystole_level(const Moment& moment, bool failing) const {
    const auto& [now, vitals, settings, manager] = moment;
    const bool slow = manager.is_active(heart_rate_low) || manager.is_active(heart_rate_very_low);
    const Seconds deadline_s =
        settings.no_heartbeat_s[2] + (slow || breathing_fails(settings) ? 0 : vanished_heart_allowance_s);
    // Movement holds the clock for as long as it can stand in for breathing, and gasps do not hold it at all.
    const Seconds since_beat_s = heart_timer_.since_event_s();
    const bool excused = !breathing_.pattern.sparse() && since_beat_s < settings.movement_limit_s;
    const Seconds lost_s = excused ? heart_timer_.elapsed_s() : since_beat_s;
    // A slow heart whose rate is not found in long stillness is lost too, whatever stray beats there are.
    const bool lost = failing && (lost_s >= deadline_s || still_without_rate_s_ >= unmonitored_after_s);
    const bool ceased = heart_timer_.confirmed() && vitals.heart.status == SourceStatus::following &&
                        heart_timer_.absent_s() >= deadline_s && vitals.pulse != SourceStatus::following &&
                        !heart_runs_ladder_;
    if (lost || ceased) {
        return 2;
    }
    const bool alerting = manager.is_active(no_heartbeat);
    const bool runs_ladder =
        heart_timer_.confirmed() && (vitals.pulse == SourceStatus::following || heart_runs_ladder_);
    return alerting || runs_ladder ? step_reached(heart_timer_.absent_s(), settings.no_heartbeat_s) : std::nullopt;
}

void ApneaAsystoleMonitor::watch_heart(const Moment& moment, Conditions& conditions) {
    const auto& [now, vitals, settings, manager] = moment;
    const fusion::Rhythm& rhythm = vitals.heart;
    const bool by_pulse = vitals.pulse == SourceStatus::following;
    const bool following = by_pulse || rhythm.status == SourceStatus::following;
    const bool alerting = manager.is_active(no_heartbeat);
    const bool siren = manager.level(no_heartbeat) == 2;
    const bool moving = now - std::max(rhythm.last_movement, vitals.breathing.last_movement) < movement_lag_s;
    const bool slow_alarm = manager.is_active(heart_rate_low) || manager.is_active(heart_rate_very_low);
    // A silence stands through whatever hides the heart next, until there is a beat again.
    fell_silent_after_ = rhythm.reason == SourceReason::silence ? rhythm.last_event : fell_silent_after_;
    // So does a loss just before breathing turns to gasps, which it does not over a sound heart.
    const bool beat_recently = now - rhythm.last_event < settings.movement_limit_s;
    // A few stray beats can end a slow heart's alarm, so it must go on beating for a while to be believed.
    // Unless it is lost in movement, which is then most likely the carer who has come.
    slow_at_ = slow_alarm ? now : (moving ? never : slow_at_);
    const bool failing = rhythm.last_event < slow_at_ + finding_s ||
                         (heart_timer_.confirmed() &&
                          (rhythm.last_event <= fell_silent_after_ || (beat_recently && breathing_.pattern.sparse())));
    const bool hidden = !by_pulse && (moving || (!failing && rhythm.status == SourceStatus::searching));
    // A mat that finds and loses a very slow heart by turns adds up the silences between.
    const bool mat_searches =
        !heart_runs_ladder_ && vitals.pulse <= SourceStatus::failed && rhythm.status == SourceStatus::searching;
    heart_timer_.update(now, rhythm,
                        {.in_sight = following || mat_searches,
                         .alerting = alerting,
                         .suspended = hidden && !alerting,
                         .first_step_s = settings.no_heartbeat_s[0]});

    still_without_rate_s_ = rhythm.rate || !slow_alarm ? 0 : still_without_rate_s_ + (moving ? 0 : now - now_);
    now_ = now;
    // A rate out of limits ends the siren only once its own alarm has taken over.
    const bool back = rhythm.rate && (slow_alarm || manager.is_active(heart_rate_high) ||
                                      is_within(rhythm.rate->per_minute, settings.heart_rate));
    if (const std::optional<int> due = asystole_level(moment, failing)) {
        heart_ = HeartState::stopped;
        climb(no_heartbeat, *due, manager, conditions);
    } else if (alerting &&
               (siren ? !back
                      : !heart_timer_.confirmed() || heart_timer_.since_event_s() >= settings.no_heartbeat_s[0])) {
        heart_ = HeartState::resuming;
    } else {
        heart_ = failing ? HeartState::failing : (following ? HeartState::beating : HeartState::unmonitored);
        conditions.set(no_heartbeat, false);
    }
    conditions.set(heartbeat_not_monitored,
                   rhythm.status != SourceStatus::absent && heart_ < HeartState::stopped &&
                       (rhythm.status == SourceStatus::failed || heart_timer_.since_event_s() > unmonitored_after_s));
}

void ApneaAsystoleMonitor::watch_arrest(const Moment& moment, Conditions& conditions) const {
    const bool never_alive = breathing_.state == BreathingState::stopped && !breathing_confirmed() &&
                             !heart_timer_.confirmed() && !moment.manager.is_active(apnea);
    const bool breathes = (breathing_.state == BreathingState::present && breathing_.pattern.resumed()) ||
                          conditions[apnea].is == Condition::Is::recovering;
    if (never_alive) {
        conditions.set_as(apnea, Condition::Is::unknown);
    }
    if (never_alive ||
        (heart_ == HeartState::stopped && conditions[no_heartbeat].level == 2 && breathing_fails(moment.settings))) {
        conditions.set(no_signs_of_life, true);
    } else if (heart_ < HeartState::stopped && breathes && !breathing_fails(moment.settings)) {
        conditions.set_as(no_signs_of_life,
                          breathing_.pattern.steady() ? Condition::Is::absent : Condition::Is::recovering);
    }
}

}  // namespace bedwatch::alarms

#include "pipeline/alarms/alarm_controller.hpp"

#include "pipeline/alarms/limit_monitor.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::alarms {
namespace {

using enum AlarmKind;

/// Of the time to the first alarm. Lifting a sleeper out is felt as movement, so a switch that opens
/// after a longer stillness is not that.
constexpr double paused_share = 0.5;
constexpr Seconds min_paused_s = 4;

/// Two sensors report the same breath within this time, and it should tick once.
constexpr Seconds min_tick_spacing_s = 0.5;

/// The wait for a first breath is remembered in such steps, since each change is a write to the disk.
constexpr int checkpoint_step_s = 2;

/// The other alarms are about equipment, which a new run sees for itself.
bool outlives_restart(AlarmKind kind) { return is_physiological(kind) || kind == breathing_not_monitored; }

constexpr CommandResult accepted{true, {}};
constexpr CommandResult refused_in_alert{false, "an alarm is running"};

}  // namespace

AlarmController::AlarmController(const PipelineSettings& settings, Fitted fitted, Seconds start)
    : settings_(settings.alarms),
      heart_runs_ladder_(settings.detection.profile == Profile::classic),
      fitted_(fitted),
      now_(start),
      monitor_(std::in_place, start, heart_runs_ladder_),
      arming_(start) {}

void AlarmController::update(Seconds now, const fusion::Vitals& vitals) {
    now_ = now;
    sensor_fault_ = vitals.sensor_fault;
    obey_inputs(vitals);
    Conditions conditions = technical_conditions();
    if (monitor_) {
        watch_sleeper(vitals, conditions);
    }
    if (manager_.update(now, conditions, settings_.rate_delay_s)) {
        annunciator_.interrupt();
    }
    agitator_.update(now, manager_.demand().rouse_level, settings_);

    std::uint32_t ticks = outputs_.ticks;
    if (vitals.breathing.last_counted > last_ticked_ + min_tick_spacing_s) {
        last_ticked_ = vitals.breathing.last_counted;
        ticks += monitor_ && settings_.breath_tick ? 1U : 0U;
    }
    outputs_ = annunciator_.update(now, manager_.demand(), state() == State::ok);
    outputs_.ticks = ticks;
    agitator_.write(now, outputs_);
}

void AlarmController::watch_sleeper(const fusion::Vitals& vitals, Conditions& conditions) {
    monitor_->update(now_, vitals, settings_, manager_, conditions);
    check_limits(vitals, monitor_->pattern(), settings_, conditions);
    const std::optional<int> repeated = episodes_.update(now_, manager_.demand().rouse_level.has_value(), settings_);
    if (repeated || monitor_->breathing() == BreathingState::present) {
        conditions.set_level(repeated_apnea, repeated && !settings_.repeated_apnea_sounds ? 0 : repeated);
    }
    withholding_ = false;
    if (arming_.leaving() && !demands_action()) {
        for (const AlarmKind kind : {apnea, no_heartbeat, no_signs_of_life, obstruction}) {
            withholding_ |= conditions[kind].is == Condition::Is::present;
            conditions.set_as(kind, Condition::Is::unknown);
        }
    }
}

void AlarmController::obey_inputs(const fusion::Vitals& vitals) {
    const Button::Gesture gesture = button_.take_gesture(now_);
    if (gesture == Button::Gesture::press) {
        command({CommandKind::acknowledge});
        if (alerting() || manager_.demand().fault) {
            command({CommandKind::pause});
        }
    } else if (gesture == Button::Gesture::hold) {
        command({monitor_ ? CommandKind::standby : CommandKind::arm});
    }

    const auto verdict = arming_.update(now_, vitals, {monitor_.has_value(), in_trouble(), settings_.rearm_after_s});
    if (verdict == Arming::Verdict::disarm && !demands_action()) {
        disarm();
    } else if (verdict == Arming::Verdict::arm || verdict == Arming::Verdict::arm_on_life) {
        arm(verdict == Arming::Verdict::arm);
    }
}

bool AlarmController::breathing_paused() const {
    return monitor_ && monitor_->breathing_confirmed() &&
           monitor_->breath_absent_s() > std::max(paused_share * settings_.apnea_s[0], min_paused_s);
}

bool AlarmController::in_trouble() const {
    return demands_action() || breathing_paused() || manager_.is_pending(heart_rate_low) ||
           (monitor_ && monitor_->heart() >= HeartState::failing);
}

Conditions AlarmController::technical_conditions() const {
    const Power& power = surroundings_.power;
    const auto is_low = [this](std::optional<float> percent) {
        return percent && *percent < settings_.battery_low_percent;
    };
    Conditions conditions;
    conditions.set(output_fault, surroundings_.output_fault);
    conditions.set(sensor_fault, sensor_fault_ && !surroundings_.unrecorded);
    conditions.set(messages_refused, surroundings_.messages_refused);
    conditions.set(name_clash, surroundings_.name_clash);
    conditions.set(link_lost, surroundings_.link_lost);
    conditions.set(storage_fault, surroundings_.storage_fault);
    conditions.set(on_battery, power.on_mains == false);
    conditions.set(battery_low,
                   power.battery_low == true || is_low(power.battery_percent) || is_low(power.worn_battery_percent));
    return conditions;
}

void AlarmController::arm(bool afresh) {
    monitor_.emplace(now_, heart_runs_ladder_);
    annunciator_.resume();
    restart_wanted_ = afresh;
}

void AlarmController::disarm() {
    if (monitor_) {
        annunciator_.cue(now_);
    }
    monitor_.reset();
    episodes_ = {};
    annunciator_.resume();
    manager_.end_absent(now_, technical_conditions());
}

CommandResult AlarmController::command(const Command& command) {
    switch (command.kind) {
        case CommandKind::acknowledge:
            manager_.acknowledge(now_);
            episodes_.acknowledge();
            return accepted;
        case CommandKind::pause:
            if (!(command.duration_s > 0)) {
                return {false, "a pause needs a length above zero"};
            }
            annunciator_.pause(now_, std::min(command.duration_s, max_pause_s));
            return accepted;
        case CommandKind::resume:
            annunciator_.resume();
            return accepted;
        case CommandKind::arm:
            arming_.overrule();
            if (!monitor_) {
                arm(true);
            }
            return accepted;
        case CommandKind::standby:
            arming_.overrule();
            disarm();
            return accepted;
        case CommandKind::agitate:
            if (!fitted_.agitator) {
                return {false, "no agitator is fitted"};
            }
            return agitator_.request(now_, settings_);
        case CommandKind::self_test:
            if (alerting() || manager_.demand().fault) {
                return refused_in_alert;
            }
            annunciator_.start_self_test(now_);
            agitator_.request(now_, settings_);
            return accepted;
        case CommandKind::relearn:
            if (alerting() || manager_.demand().fault) {
                return refused_in_alert;
            }
            // Relearning restarts the clock, so it must not be a way to put off an alarm.
            if (!monitor_ || !monitor_->breathing_confirmed() || breathing_paused()) {
                return {false, "no breathing is being seen"};
            }
            arm(true);
            return accepted;
    }
    return {false, "unknown command"};
}

Checkpoint AlarmController::checkpoint() const {
    Checkpoint checkpoint{.armed = monitor_.has_value(), .passed = manager_.passed()};
    if (monitor_ && monitor_->breathing() == BreathingState::starting) {
        checkpoint.starting_for_s =
            static_cast<int>(monitor_->breath_absent_s() / checkpoint_step_s) * checkpoint_step_s;
    }
    for (std::size_t index = 0; index < alarm_kind_count; ++index) {
        if (const auto kind = static_cast<AlarmKind>(index); outlives_restart(kind)) {
            checkpoint.levels[index] = manager_.level(kind);
        }
    }
    return checkpoint;
}

void AlarmController::restore(const Checkpoint& checkpoint) {
    manager_.list_passed(now_, checkpoint.passed);
    if (!checkpoint.armed) {
        disarm();
        return;
    }
    if (!monitor_) {
        arm(true);
    }
    for (std::size_t index = 0; index < alarm_kind_count; ++index) {
        const auto kind = static_cast<AlarmKind>(index);
        if (const auto& level = checkpoint.levels[index]; level > manager_.level(kind) && outlives_restart(kind)) {
            manager_.raise(now_, kind, level.value_or(0));
        }
    }
    if (alerting()) {
        arming_.overrule();
    }
    monitor_->carry_on(manager_, settings_, checkpoint.starting_for_s);
}

State AlarmController::state() const {
    if (!monitor_) {
        return State::standby;
    }
    const AlarmManager::Demand& demand = manager_.demand();
    // ALERT0 makes no sound, so it stands before a fault only while its ladder is being climbed.
    if (demand.fault && demand.alert_level < 1 && !demand.rouse_level) {
        return State::fault;
    }
    if (demand.alert_level) {
        return std::array{State::alert0, State::alert1, State::alert2}[static_cast<std::size_t>(*demand.alert_level)];
    }
    return monitor_->breathing() == BreathingState::present && !withholding_ ? State::ok : State::starting;
}

void AlarmController::describe(const fusion::Vitals& vitals, Status& status) const {
    const auto since = [this](Seconds time) { return time == never ? std::nullopt : std::optional(now_ - time); };
    const auto stopped = [this](AlarmKind kind) { return manager_.is_active(kind) && !manager_.has_eased(kind); };
    status.time = now_;
    status.state = state();
    status.heart_rate = stopped(no_heartbeat) ? std::nullopt : vitals.heart.rate;
    const bool arrested = stopped(no_signs_of_life) && monitor_ && monitor_->heart() >= HeartState::stopped;
    const bool breathless = arrested || stopped(apnea) || stopped(obstruction);
    const auto& breath_rate = vitals.breathing.rate;
    const bool outdated =
        monitor_ && monitor_->pattern().sparse() && breath_rate && breath_rate->per_minute >= settings_.respiration.low;
    status.respiration_rate = breathless || outdated ? std::nullopt : breath_rate;
    status.since_breath_s = since(vitals.breathing.last_event);
    status.since_beat_s = since(vitals.heart.last_event);
    status.signal_quality =
        vitals.breathing.status >= SourceStatus::searching ? vitals.breathing.quality : std::nullopt;
    status.moving = now_ - vitals.breathing.last_movement < movement_lag_s;
    status.paused_for_s = annunciator_.paused_for_s(now_);
    status.self_testing = annunciator_.self_testing(now_);
    status.measures = vitals.measures;
    status.power = surroundings_.power;
    manager_.list(status.alarms);
}

}  // namespace bedwatch::alarms

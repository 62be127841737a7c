#include "pipeline/alarms/alarm_controller.hpp"

#include "pipeline/alarms/limit_monitor.hpp"

namespace bedwatch::alarms {
namespace {

using enum AlarmKind;

/// Of the time to the first alarm. Lifting a sleeper out is felt as movement, so a switch that opens
/// after a longer stillness is not that.
constexpr double paused_share = 0.5;
constexpr Seconds min_paused_s = 4;

/// Two sensors report the same breath within this time, and it should tick once.
constexpr Seconds min_tick_spacing_s = 0.5;

/// How long after the last movement the status still says so.
constexpr Seconds moving_for_s = 2;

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
    obey_inputs(vitals);
    Conditions conditions = technical_conditions();
    if (monitor_) {
        check_limits(vitals, settings_, conditions);
        monitor_->update(now, vitals, settings_, manager_, conditions);
        withholding_ = false;
        if (arming_.leaving()) {
            for (const AlarmKind kind : {apnea, no_heartbeat, no_signs_of_life, obstruction}) {
                withholding_ |= conditions[kind].is == Condition::Is::present;
                conditions.set(kind, false);
            }
        }
        conditions.set_level(repeated_apnea,
                             episodes_.update(now, manager_.demand().rouse_level.has_value(), settings_));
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

    const auto verdict =
        arming_.update(now_, vitals, {monitor_.has_value(), alerting() || breathing_paused(), settings_.rearm_after_s});
    if (verdict == Arming::Verdict::disarm && !alerting()) {
        disarm();
    } else if (verdict == Arming::Verdict::arm || verdict == Arming::Verdict::arm_on_life) {
        arm(verdict == Arming::Verdict::arm);
    }
}

bool AlarmController::breathing_paused() const {
    return monitor_ && monitor_->breathing_confirmed() &&
           monitor_->breath_silence_s() > std::max(paused_share * settings_.apnea_s[0], min_paused_s);
}

Conditions AlarmController::technical_conditions() const {
    const Power& power = surroundings_.power;
    const auto is_low = [this](std::optional<float> percent) {
        return percent && *percent < settings_.battery_low_percent;
    };
    Conditions conditions;
    conditions.set(output_fault, surroundings_.output_fault);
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
            return agitator_.request(now_, Agitation::strong, settings_)
                       ? accepted
                       : CommandResult{false, "the agitator has just run, and the sensors must listen"};
        case CommandKind::self_test:
            if (alerting() || manager_.demand().fault) {
                return refused_in_alert;
            }
            annunciator_.start_self_test(now_);
            agitator_.request(now_, Agitation::strong, settings_);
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

State AlarmController::state() const {
    if (!monitor_) {
        return State::standby;
    }
    if (const auto level = manager_.demand().alert_level) {
        return std::array{State::alert0, State::alert1, State::alert2}[static_cast<std::size_t>(*level)];
    }
    if (manager_.demand().fault) {
        return State::fault;
    }
    return monitor_->breathing_confirmed() && !withholding_ ? State::ok : State::starting;
}

void AlarmController::describe(const fusion::Vitals& vitals, Status& status) const {
    const auto since = [this](Seconds time) { return time == never ? std::nullopt : std::optional(now_ - time); };
    const bool lifeless = manager_.is_active(no_signs_of_life);
    status.time = now_;
    status.state = state();
    status.heart_rate = lifeless || manager_.is_active(no_heartbeat) ? std::nullopt : vitals.heart.rate;
    status.respiration_rate =
        lifeless || manager_.is_active(apnea) || manager_.is_active(obstruction) ? std::nullopt : vitals.breathing.rate;
    status.since_breath_s = since(vitals.breathing.last_event);
    status.since_beat_s = since(vitals.heart.last_event);
    status.signal_quality = vitals.breathing.in_sight ? vitals.breathing.quality : std::nullopt;
    status.moving = now_ - vitals.breathing.last_movement < moving_for_s;
    status.paused_for_s = annunciator_.paused_for_s(now_);
    status.self_testing = annunciator_.self_testing(now_);
    status.measures = vitals.measures;
    status.power = surroundings_.power;
    manager_.list(status.alarms);
}

}  // namespace bedwatch::alarms

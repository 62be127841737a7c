#pragma once

#include <utility>

#include "pipeline/alarms/agitator.hpp"
#include "pipeline/alarms/annunciator.hpp"
#include "pipeline/alarms/apnea_asystole_monitor.hpp"
#include "pipeline/alarms/apnea_episode_counter.hpp"
#include "pipeline/alarms/arming.hpp"
#include "pipeline/alarms/surroundings.hpp"
#include "pipeline/types/checkpoint.hpp"
#include "pipeline/types/command.hpp"

namespace bedwatch::alarms {

/// The deciding half of the pipeline: vitals and commands in, state, alarms and outputs out.
class AlarmController {
public:
    AlarmController(const PipelineSettings& settings, Fitted fitted, Seconds start);

    void update(Seconds now, const fusion::Vitals& vitals);

    /// Each takes effect at the next `update`, which may be for the same moment.
    CommandResult command(const Command& command);
    void set_pressure_switch(bool closed) { arming_.set_switch(closed); }
    void set_button(bool pressed) { button_.set(pressed, now_); }
    void set_surroundings(const Surroundings& surroundings) { surroundings_ = surroundings; }
    void set_settings(const AlarmSettings& settings) { settings_ = settings; }

    /// True once after each arming or relearning, when the sources should start afresh.
    bool take_restart() { return std::exchange(restart_wanted_, false); }

    Checkpoint checkpoint() const;
    void restore(const Checkpoint& checkpoint);

    State state() const;
    const Outputs& outputs() const { return outputs_; }
    std::optional<AlarmEvent> take_event() { return manager_.take_event(); }

    /// Fills in all but the channels and the sources.
    void describe(const fusion::Vitals& vitals, Status& status) const;

private:
    void arm(bool afresh);
    void disarm();
    void obey_inputs(const fusion::Vitals& vitals);
    Conditions technical_conditions() const;
    void watch_sleeper(const fusion::Vitals& vitals, Conditions& conditions);
    bool breathing_paused() const;
    bool in_trouble() const;
    /// More than a silent wait for breathing to be steady again.
    bool demands_action() const { return manager_.demand().alert_level >= 1 || manager_.demand().rouse_level; }
    bool alerting() const { return manager_.demand().alert_level.has_value(); }

    AlarmSettings settings_;
    bool heart_runs_ladder_;
    Fitted fitted_;
    Seconds now_;
    Surroundings surroundings_;
    std::optional<ApneaAsystoleMonitor> monitor_;  ///< empty in standby
    ApneaEpisodeCounter episodes_;
    AlarmManager manager_;
    Arming arming_;
    Button button_;
    Agitator agitator_;
    Annunciator annunciator_;
    Outputs outputs_;
    Seconds last_ticked_ = never;
    bool sensor_fault_ = false;
    bool restart_wanted_ = false;
    bool withholding_ = false;  ///< an alarm is due, but the sleeper is most likely being lifted out
};

}  // namespace bedwatch::alarms

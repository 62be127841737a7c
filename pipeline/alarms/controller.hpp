#pragma once

#include <utility>

#include "pipeline/alarms/agitator.hpp"
#include "pipeline/alarms/annunciator.hpp"
#include "pipeline/alarms/arming.hpp"
#include "pipeline/alarms/life_watch.hpp"
#include "pipeline/alarms/rousings.hpp"
#include "pipeline/pipeline.hpp"

namespace bedwatch::alarms {

/// The deciding half of the pipeline: findings and commands in, state, alarms and outputs out.
class Controller {
public:
    Controller(const PipelineSettings& settings, Fitted fitted, Seconds start);

    void update(Seconds now, const vitals::Findings& findings);

    /// Each takes effect at the next `update`, which may be for the same moment.
    CommandResult command(const Command& command);
    void set_pressure_switch(bool closed) { arming_.set_switch(closed); }
    void set_button(bool pressed) { button_.set(pressed, now_); }
    void set_surroundings(const Surroundings& surroundings) { surroundings_ = surroundings; }
    void set_settings(const AlarmSettings& settings) { settings_ = settings; }

    /// True once after each arming or relearning, when the sources should start afresh.
    bool take_restart() { return std::exchange(restart_wanted_, false); }

    State state() const;
    const Outputs& outputs() const { return outputs_; }
    std::optional<AlarmEvent> take_event() { return board_.take_event(); }

    /// Fills in all but the channels.
    void describe(const vitals::Findings& findings, Status& status) const;

private:
    void arm(bool afresh);
    void disarm();
    void obey_inputs(const vitals::Findings& findings);
    Conditions technical_conditions() const;
    bool breathing_paused() const;
    bool alerting() const { return board_.demand().alert_level.has_value(); }

    AlarmSettings settings_;
    bool heart_runs_ladder_;
    Fitted fitted_;
    Seconds now_;
    Surroundings surroundings_;
    std::optional<LifeWatch> life_;  ///< empty in standby
    Rousings rousings_;
    AlarmBoard board_;
    Arming arming_;
    Button button_;
    Agitator agitator_;
    Annunciator annunciator_;
    Outputs outputs_;
    Seconds last_ticked_ = never;
    bool restart_wanted_ = false;
    bool withholding_ = false;  ///< an alarm is due, but the sleeper is most likely being lifted out
};

}  // namespace bedwatch::alarms

#pragma once

#include "pipeline/alarms/alarm_board.hpp"
#include "pipeline/alarms/silence.hpp"
#include "pipeline/settings.hpp"

namespace bedwatch::alarms {

/// The conditions that come from breathing or the heartbeat having stopped, or being out of sight.
/// One is made each time the hub is armed.
class LifeWatch {
public:
    /// With `heart_runs_ladder`, a mat's loss of the heartbeat counts as a stop even while breathing goes on.
    LifeWatch(Seconds armed_at, bool heart_runs_ladder);

    void update(Seconds now, const vitals::Findings& findings, const AlarmSettings& settings, const AlarmBoard& board,
                Conditions& conditions);

    bool breathing_confirmed() const { return breathing_.confirmed(); }
    Seconds breath_silence_s() const { return breathing_.length_s(); }

private:
    void judge_breathing(const vitals::Findings& findings, const AlarmSettings& settings, const AlarmBoard& board,
                         Conditions& conditions) const;
    void judge_heart(const vitals::Findings& findings, const AlarmSettings& settings, const AlarmBoard& board,
                     Conditions& conditions) const;
    void judge_airflow(const vitals::Findings& findings, const AlarmSettings& settings, const AlarmBoard& board,
                       Conditions& conditions) const;

    Seconds armed_at_;
    Seconds now_;
    Seconds breath_before_arrest_ = never;
    bool heart_runs_ladder_;
    Silence breathing_;
    Silence airflow_;
    Silence heart_;
};

}  // namespace bedwatch::alarms

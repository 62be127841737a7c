#pragma once

#include "pipeline/alarms/absence_timer.hpp"
#include "pipeline/alarms/alarm_manager.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::alarms {

/// The conditions that come from breathing or the heartbeat having stopped, or being out of sight.
/// One is made each time the hub is armed.
class ApneaAsystoleMonitor {
public:
    /// With `heart_runs_ladder`, a mat's loss of the heartbeat counts as a stop even while breathing goes on.
    ApneaAsystoleMonitor(Seconds armed_at, bool heart_runs_ladder);

    void update(Seconds now, const fusion::Vitals& vitals, const AlarmSettings& settings, const AlarmManager& manager,
                Conditions& conditions);

    bool breathing_confirmed() const { return breathing_.confirmed(); }
    Seconds breath_silence_s() const { return breathing_.length_s(); }

private:
    void judge_breathing(const fusion::Vitals& vitals, const AlarmSettings& settings, const AlarmManager& manager,
                         Conditions& conditions) const;
    void judge_heart(const fusion::Vitals& vitals, const AlarmSettings& settings, const AlarmManager& manager,
                     Conditions& conditions) const;
    void judge_airflow(const fusion::Vitals& vitals, const AlarmSettings& settings, const AlarmManager& manager,
                       Conditions& conditions) const;

    Seconds armed_at_;
    Seconds now_;
    Seconds breath_before_arrest_ = never;
    bool heart_runs_ladder_;
    AbsenceTimer breathing_;
    AbsenceTimer airflow_;
    AbsenceTimer heart_;
};

}  // namespace bedwatch::alarms

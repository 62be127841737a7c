#pragma once

#include "pipeline/alarms/absence_timer.hpp"
#include "pipeline/alarms/alarm_manager.hpp"
#include "pipeline/alarms/breath_pattern.hpp"

namespace bedwatch::alarms {

/// The states of breathing, and of airflow. docs/alarms.md has each one's way in and out.
enum class BreathingState : std::uint8_t {
    starting,     ///< no breath has been seen since arming
    present,      ///< the only state that can give OK
    stopped,      ///< absent for the ladder's first step or longer
    resuming,     ///< there has been a breath or a movement since, but no steady breathing yet
    unmonitored,  ///< no source can see it
};

enum class HeartState : std::uint8_t {
    unmonitored,  ///< not found yet, or lost while it was normal
    beating,
    failing,  ///< it is slow, has fallen silent or goes with gasps, so its loss counts as a stop
    stopped,
    resuming,  ///< there has been a beat since the siren, but no rate yet
};

/// The conditions that come from breathing or the heartbeat having stopped, or being out of sight.
/// One is made each time the hub is armed.
class ApneaAsystoleMonitor {
public:
    /// With `heart_runs_ladder`, a mat's loss of the heartbeat counts as a stop just as an ECG's does.
    ApneaAsystoleMonitor(Seconds armed_at, bool heart_runs_ladder);

    /// Takes up the ladders where the alarms of an earlier run had left them.
    void carry_on(const AlarmManager& manager, const AlarmSettings& settings, Seconds starting_for_s);

    void update(Seconds now, const fusion::Vitals& vitals, const AlarmSettings& settings, const AlarmManager& manager,
                Conditions& conditions);

    BreathingState breathing() const { return breathing_.state; }
    HeartState heart() const { return heart_; }
    const BreathPattern& pattern() const { return breathing_.pattern; }
    bool breathing_confirmed() const { return breathing_.timer.confirmed(); }
    Seconds breath_absent_s() const { return breathing_.timer.absent_s(); }

private:
    struct BreathWatch {
        AbsenceTimer timer;
        BreathPattern pattern = {};
        BreathingState state = BreathingState::starting;

        /// `due` is the step of the ladder that the absence has reached, if any.
        void advance(std::optional<int> due, AlarmKind kind, const AlarmSettings& settings, const AlarmManager& manager,
                     Conditions& conditions);
    };

    struct Moment {
        Seconds now;
        const fusion::Vitals& vitals;
        const AlarmSettings& settings;
        const AlarmManager& manager;
    };

    void watch_breathing(const Moment& moment, Conditions& conditions);
    void watch_airflow(const Moment& moment, Conditions& conditions);
    void watch_heart(const Moment& moment, Conditions& conditions);
    void watch_arrest(const Moment& moment, Conditions& conditions) const;
    std::optional<int> asystole_level(const Moment& moment, bool failing) const;
    bool breathing_fails(const AlarmSettings& settings) const;

    Seconds armed_at_;
    bool heart_runs_ladder_;
    BreathWatch breathing_;
    BreathWatch airflow_;
    AbsenceTimer heart_timer_;
    Seconds effort_alone_s_ = 0;
    Seconds last_effort_ = never;
    Seconds effort_known_at_ = never;
    Seconds drowned_at_ = never;
    Seconds slow_at_ = never;
    Seconds now_;
    Seconds fell_silent_after_ = never;  ///< the last beat before the newest silence
    Seconds still_without_rate_s_ = 0;
    HeartState heart_ = HeartState::unmonitored;
};

}  // namespace bedwatch::alarms

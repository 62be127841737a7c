#pragma once

#include "pipeline/fusion/vitals.hpp"

namespace bedwatch::alarms {

/// How long a rhythm has been absent. A gap in the data is not a pause, but neither may it delay an
/// alert that is already running.
class AbsenceTimer {
public:
    struct Terms {
        bool alerting = false;  ///< an alarm for this silence is active
        bool movement_counts = true;
        Seconds first_step_s = 0;  ///< the silence at which the first alarm comes
    };

    explicit AbsenceTimer(Seconds start) : began_(start), now_(start), last_sign_(start), in_sight_since_(start) {}

    void update(Seconds now, const fusion::Rhythm& rhythm, const Terms& terms);

    /// A breath or beat has been seen since the start.
    bool confirmed() const { return last_event_ > began_; }

    /// Sight was lost, and the rhythm has not been seen since.
    bool lost() const { return lost_; }

    /// Since the last event or movement, or the start; zero while too little has been seen to judge.
    Seconds length_s() const { return judged_ ? now_ - last_sign_ - unseen_s_ : 0; }

    /// Since the last event or the start, whatever was seen.
    Seconds since_event_s() const { return now_ - std::max(last_event_, began_); }

private:
    Seconds began_;
    Seconds now_;
    Seconds last_sign_;
    Seconds in_sight_since_;
    Seconds last_event_ = never;
    Seconds last_movement_ = never;
    Seconds lost_at_ = never;
    Seconds unseen_s_ = 0;
    bool lost_ = false;
    bool judged_ = true;
};

}  // namespace bedwatch::alarms

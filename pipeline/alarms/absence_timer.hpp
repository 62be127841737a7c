#pragma once

#include <algorithm>

#include "pipeline/fusion/vitals.hpp"

namespace bedwatch::alarms {

/// How long a rhythm has been absent. A short gap in the data counts like any silence. After a longer one the
/// rhythm is out of sight, and its absence is unknown unless an alarm for it is already running.
class AbsenceTimer {
public:
    struct Terms {
        bool in_sight = false;         ///< a source would show the rhythm now
        bool alerting = false;         ///< an alarm for this absence is active
        bool movement_counts = false;  ///< as a sign of life, which restarts the clock
        bool suspended = false;        ///< the clock stands still, since the rhythm may be hidden
        Seconds first_step_s = 0;      ///< the absence at which the first alarm comes
    };

    explicit AbsenceTimer(Seconds start) : began_(start), now_(start), last_sign_(start), in_sight_since_(start) {}

    void update(Seconds now, const fusion::Rhythm& rhythm, const Terms& terms);

    /// Counts as if the rhythm had already been absent this long at the start.
    void backdate(Seconds absent_s) { head_start_s_ = absent_s; }

    /// A breath or beat has been seen since the start.
    bool confirmed() const { return last_event_ > began_; }

    /// Sight was lost, and the rhythm has not been seen since.
    bool lost() const { return lost_; }

    /// Since the last sign or the start, in sight or not.
    Seconds elapsed_s() const { return now_ - last_sign_ - suspended_s_ + (confirmed() ? 0 : head_start_s_); }

    /// The same, but zero while too little has been seen to judge.
    Seconds absent_s() const { return judged_ ? elapsed_s() : 0; }

    /// Since the last event or the start, whatever movement there was.
    Seconds since_event_s() const { return now_ - std::max(last_event_, began_); }

private:
    Seconds began_;
    Seconds now_;
    Seconds last_sign_;
    Seconds in_sight_since_;
    Seconds last_event_ = never;
    Seconds last_movement_ = never;
    Seconds lost_at_ = never;
    Seconds head_start_s_ = 0;
    Seconds suspended_s_ = 0;
    Seconds unseen_s_ = 0;
    bool lost_ = false;
    bool judged_ = true;
};

/// The step of a ladder that an absence has reached, if any.
inline std::optional<int> step_reached(Seconds absent_s, const std::array<Seconds, 3>& ladder) {
    const auto steps = std::ranges::count_if(ladder, [&](Seconds step_s) { return absent_s >= step_s; });
    return steps > 0 ? std::optional(static_cast<int>(steps) - 1) : std::nullopt;
}

}  // namespace bedwatch::alarms

#include "pipeline/alarms/absence_timer.hpp"

namespace bedwatch::alarms {
namespace {

/// Gaps that add up to this since the last sign are no longer a hiccup.
constexpr Seconds lost_after_unseen_s = 3.5;

/// Sources start afresh after a fault, and may need this long to find a rhythm that is there.
constexpr Seconds reacquire_s = 12;

}  // namespace

void AbsenceTimer::update(Seconds now, const fusion::Rhythm& rhythm, const Terms& terms) {
    const Seconds step_s = now - now_;
    now_ = now;
    last_event_ = rhythm.last_event;
    last_movement_ = terms.movement_counts ? rhythm.last_movement : last_movement_;
    suspended_s_ += terms.suspended ? step_s : 0;
    const Seconds sign = std::max({began_, last_event_, last_movement_});
    if (sign > last_sign_) {
        unseen_s_ = suspended_s_ = 0;
        lost_ = lost_ && last_event_ < lost_at_;
    }
    last_sign_ = sign;
    // An alarm that a gap began is not carried through it.
    const bool alerting = terms.alerting && elapsed_s() - unseen_s_ >= terms.first_step_s;
    if (!terms.in_sight) {
        const bool failed = rhythm.status <= SourceStatus::failed;
        in_sight_since_ = now;
        unseen_s_ += alerting ? 0 : step_s;
        // A source that is rejected has not paused; it cannot tell. So it starts no ladder.
        const bool cannot_tell =
            rhythm.status == SourceStatus::rejected && !terms.alerting && elapsed_s() >= terms.first_step_s;
        if (!lost_ && (unseen_s_ > lost_after_unseen_s || failed || cannot_tell)) {
            lost_ = true;
            lost_at_ = now - (failed ? 0 : unseen_s_);
        }
    }
    // Still nothing after that, so the rhythm had most likely stopped all through the gap.
    const bool looked_long_enough = now - in_sight_since_ >= std::max(terms.first_step_s, reacquire_s);
    unseen_s_ = lost_ && looked_long_enough ? 0 : unseen_s_;
    judged_ = !lost_ || looked_long_enough || (alerting && judged_);
}

}  // namespace bedwatch::alarms

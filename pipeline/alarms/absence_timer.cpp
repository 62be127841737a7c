#include "pipeline/alarms/absence_timer.hpp"

#include <algorithm>

namespace bedwatch::alarms {
namespace {

/// Gaps that add up to this since the last sign are no longer a hiccup.
constexpr Seconds lost_after_unseen_s = 3.5;

/// Sources start afresh after a fault, and may need this long to find a rhythm that is there.
constexpr Seconds reacquire_s = 12;

}  // namespace

void AbsenceTimer::update(Seconds now, const fusion::Rhythm& rhythm, const Terms& terms) {
    const Seconds elapsed_s = now - now_;
    now_ = now;
    last_event_ = rhythm.last_event;
    if (terms.movement_counts) {
        last_movement_ = rhythm.last_movement;
    }
    const Seconds sign = std::max({began_, last_event_, last_movement_});
    if (sign > last_sign_) {
        unseen_s_ = 0;
        lost_ = lost_ && last_event_ < lost_at_;
    }
    last_sign_ = sign;
    if (!rhythm.in_sight) {
        in_sight_since_ = now;
        unseen_s_ += terms.alerting ? 0 : elapsed_s;
        if (!lost_ && (unseen_s_ > lost_after_unseen_s || !rhythm.available)) {
            lost_ = true;
            lost_at_ = now - (rhythm.available ? unseen_s_ : 0);
        }
    }
    const bool looked_long_enough = now - in_sight_since_ >= std::max(terms.first_step_s, reacquire_s);
    if (lost_ && looked_long_enough) {
        // Still nothing, so the rhythm had most likely stopped all through the gap.
        unseen_s_ = 0;
    }
    judged_ = !lost_ || looked_long_enough || (terms.alerting && judged_);
}

}  // namespace bedwatch::alarms

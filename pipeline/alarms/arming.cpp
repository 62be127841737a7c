#include "pipeline/alarms/arming.hpp"

#include <algorithm>

namespace bedwatch::alarms {
namespace {

/// Breaths and beats dated this soon after the switch opens may belong to the lifting itself.
constexpr Seconds lifting_s = 3;

/// Stillness that shows an empty bed: a breath or some beats would have come, and no siren is due yet.
constexpr Seconds empty_after_s = 9;

/// With the switch open from the start, sources first need time to find a sleeper.
constexpr Seconds first_look_s = 10;

/// A bed that goes on moving this long after the switch opened is not empty.
constexpr Seconds longest_leaving_s = 60;

}  // namespace

Arming::Verdict Arming::update(Seconds now, const fusion::Vitals& vitals, const Situation& situation) {
    const Seconds elapsed_s = now - now_;
    now_ = now;
    if (const auto closed = switch_.take_change(now)) {
        const bool open_from_start = !*closed && !was_closed_;
        was_closed_ |= *closed;
        opened_at_.reset();
        if (*closed && !situation.armed) {
            return Verdict::arm;
        }
        if (!*closed && situation.armed && !situation.in_trouble && !(open_from_start && overruled_)) {
            opened_at_ = open_from_start ? now + first_look_s : now;
        }
    }
    if (situation.armed) {
        breathing_for_s_ = 0;
        return opened_at_ ? watch_leaving(vitals) : Verdict::none;
    }
    breathing_for_s_ = std::max(0.0, breathing_for_s_ + (vitals.breathing.rate ? elapsed_s : -elapsed_s));
    return breathing_for_s_ >= situation.rearm_after_s ? Verdict::arm_on_life : Verdict::none;
}

Arming::Verdict Arming::watch_leaving(const fusion::Vitals& vitals) {
    const Seconds opened_at = opened_at_.value_or(now_);
    const Seconds last_life = std::max(vitals.breathing.last_event, vitals.heart.last_event);
    const Seconds life_counts_from = was_closed_ ? opened_at + lifting_s : never;
    if (last_life > life_counts_from || now_ - opened_at > longest_leaving_s) {
        opened_at_.reset();
    } else if (now_ - std::max(opened_at, vitals.breathing.last_movement) >= empty_after_s) {
        opened_at_.reset();
        return Verdict::disarm;
    }
    return Verdict::none;
}

void Arming::overrule() {
    opened_at_.reset();
    overruled_ = true;
    breathing_for_s_ = 0;
}

}  // namespace bedwatch::alarms

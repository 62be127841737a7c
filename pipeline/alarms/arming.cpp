#include "pipeline/alarms/arming.hpp"

#include <algorithm>

namespace bedwatch::alarms {
namespace {

/// Breaths and beats dated this soon after the switch opens may belong to the lifting itself.
constexpr Seconds lifting_s = 3;

/// Stillness that shows an empty bed: a breath or some beats would have come, and no siren is due yet.
constexpr Seconds empty_after_s = 9;

/// A bed that goes on moving this long after the switch opened is not empty.
constexpr Seconds longest_leaving_s = 60;

/// A heart that beat on until the switch opened gave its last beat no more than this many intervals before.
constexpr double last_beat_intervals = 1.3;
/// The same for breaths, which are less even and are dated at their start.
constexpr double last_breath_intervals = 2;

/// Someone making the bed moves it too, so movement counts for this share of its time.
constexpr double restless_weight = 0.5;

}  // namespace

Arming::Verdict Arming::update(Seconds now, const fusion::Vitals& vitals, const Situation& situation) {
    const Seconds elapsed_s = now - now_;
    now_ = now;
    if (vitals.heart.rate) {
        beat_interval_s_ = 60 / vitals.heart.rate->per_minute;
    }
    if (vitals.breathing.rate) {
        breath_interval_s_ = 60 / vitals.breathing.rate->per_minute;
    }
    if (const auto closed = switch_.take_change(now)) {
        const bool open_from_start = !*closed && !was_closed_;
        was_closed_ |= *closed;
        open_ = !*closed;
        opened_at_.reset();
        if (*closed && !situation.armed) {
            return Verdict::arm;
        }
        if (!*closed && situation.armed && !situation.in_trouble && !(open_from_start && overruled_)) {
            opened_at_ = open_from_start ? now + finding_s : now;
            const bool heart_known = vitals.heart.status == SourceStatus::following && beat_interval_s_ > 0;
            beat_due_ = heart_known ? now - settle_s - last_beat_intervals * beat_interval_s_ : never;
            const bool breath_known = !heart_known && breath_interval_s_ > 0;
            breath_due_ = breath_known ? now - settle_s - last_breath_intervals * breath_interval_s_ : never;
        }
    }
    if (!situation.armed) {
        return watch_standby(vitals, elapsed_s, situation.rearm_after_s);
    }
    alive_for_s_ = 0;
    return opened_at_ ? watch_leaving(vitals) : Verdict::none;
}

Arming::Verdict Arming::watch_leaving(const fusion::Vitals& vitals) {
    const Seconds opened_at = opened_at_.value_or(now_);
    const Seconds last_life = std::max(vitals.breathing.last_event, vitals.heart.last_event);
    const Seconds life_counts_from = was_closed_ ? opened_at + lifting_s : never;
    const Seconds last_movement = std::max(vitals.breathing.last_movement, vitals.heart.last_movement);
    // Lifting hides the beats in movement, or ends them as the switch opens. A heart that stopped before was not
    // lifted.
    const bool stopped_first = now_ - opened_at > movement_lag_s && last_movement < opened_at - lifting_s &&
                               (vitals.heart.last_event < beat_due_ || vitals.breathing.last_event < breath_due_);
    if (last_life > life_counts_from || stopped_first || now_ - opened_at > longest_leaving_s) {
        opened_at_.reset();
    } else if (now_ - std::max(opened_at, vitals.breathing.last_movement) >= empty_after_s) {
        opened_at_.reset();
        return Verdict::disarm;
    }
    return Verdict::none;
}

Arming::Verdict Arming::watch_standby(const fusion::Vitals& vitals, Seconds elapsed_s, Seconds rearm_after_s) {
    const Seconds still_s = now_ - vitals.breathing.last_movement;
    const Seconds last_life = std::max(vitals.breathing.last_event, vitals.heart.last_event);
    double weight = -1;
    if (vitals.breathing.rate || vitals.heart.rate) {
        weight = 1;
    } else if (still_s < movement_lag_s) {
        weight = open_ ? 0 : restless_weight;
    } else if (still_s < finding_s) {
        weight = last_life > vitals.breathing.last_movement ? 1 : 0;
    }
    alive_for_s_ = std::max(0.0, alive_for_s_ + weight * elapsed_s);
    return alive_for_s_ >= rearm_after_s ? Verdict::arm_on_life : Verdict::none;
}

void Arming::overrule() {
    opened_at_.reset();
    overruled_ = true;
    alive_for_s_ = 0;
}

}  // namespace bedwatch::alarms

#include "hal/sim/room.hpp"

#include <utility>

namespace bedwatch::sim {

Room::Room(const Script& script) : random_(script.seed, 7) {
    if (!script.varied) {
        return;
    }
    const auto vary = [this](Transients& kind, Seconds widest_s) {
        kind.width_s = random_.between(0.08, widest_s);
        kind.rise_share = random_.between(0.1, 0.5);
        kind.rebound = random_.chance(0.5) ? random_.between(0, 0.4) : 0;
        kind.ring_hz = random_.log_between(2.5, 20);
        kind.ring_s = random_.log_between(0.1, 1);
        kind.push *= random_.chance(0.25) ? random_.between(-0.2, 0.2) : (random_.chance(0.5) ? 1 : -1);
        kind.ring *= random_.log_between(0.03, 2);
        kind.spread *= random_.between(0, 1.3);
    };
    vary(thuds_, 0.8);
    vary(hiccups_, 0.55);
    vary(pats_, 0.35);
    glitches_.width_s = random_.log_between(0.004, 0.1);
    hand_spread_ = random_.between(0.01, 0.1);
    hand_memory_s_ = random_.log_between(3, 20);
    rock_harmonic_ = random_.log_between(0.005, 0.15);
    sway_cycles_ = random_.log_between(0.3, 5);
    slow_share_ = random_.between(0, 1);
    rumble_smoothing_s_ = random_.log_between(tick_s, 0.3);
}

void Room::Transients::advance(Seconds now, const Event* event, Random& random) {
    if (event != nullptr && now >= next) {
        began = now + random.between(0, tick_s);
        next = now + 60 / event->value.value_or(1) * factor(spread * random.normal());
        size = event->strength * factor(spread * random.normal());
    }
}

double Room::Transients::at(Seconds time) const {
    const Seconds since = time - began;
    if (since > std::max(3 * width_s, ring_s + tick_s)) {
        return 0;
    }
    const double fading = hill(since - tick_s, tick_s, ring_s);
    const Seconds rise_s = rise_share * width_s;
    const double swing =
        hill(since - rise_s, rise_s, width_s - rise_s) - rebound * hill(since - width_s, width_s / 2, 2 * width_s);
    return size * (push * swing + ring * fading * fading * sine(ring_hz * since));
}

void Room::advance(Seconds now, const Schedule& schedule) {
    thuds_.advance(now, schedule.find(EventKind::thuds), random_);
    hiccups_.advance(now, schedule.find(EventKind::hiccups), random_);
    pats_.advance(now, schedule.find(EventKind::patting), random_);
    glitches_.advance(now, schedule.find(EventKind::glitches), random_);
    bed_before_ = std::exchange(bed_, rock(schedule.find(EventKind::rocking)));
    bed_ += sway(schedule.find(EventKind::sway));
    drift_ += schedule.value(EventKind::drift, 0) * tick_s / 60;
    baseline_before_ = std::exchange(baseline_, drift_ + rumble(schedule.find(EventKind::rumble)));
}

double Room::in_bed(Seconds time, double blend) const {
    return bed_before_ + blend * (bed_ - bed_before_) + thuds_.at(time);
}

double Room::rock(const Event* event) {
    if (event == nullptr) {
        approach(rock_size_, 0, 0.5);
    } else {
        approach(rock_size_,
                 event->strength * factor(2 * hand_spread_ * rock_depth_.step(random_, tick_s / hand_memory_s_)), 0.8);
        rock_turns_ += tick_s * event->value.value_or(0) *
                       factor(hand_spread_ * rock_pace_.step(random_, tick_s / hand_memory_s_));
    }
    return rock_size_ == 0 ? 0 : rock_size_ * (sine(rock_turns_) + rock_harmonic_ * sine(2 * rock_turns_ + 0.2));
}

double Room::sway(const Event* event) {
    if (event == nullptr) {
        return 0;
    }
    const double turns = tick_s * event->value.value_or(0);
    sway_turns_ += turns;
    const double in_phase = sway_parts_[0].step(random_, turns / sway_cycles_);
    const double across = sway_parts_[1].step(random_, turns / sway_cycles_);
    return 0.04 * event->strength * (in_phase * sine(sway_turns_) + across * cosine(sway_turns_));
}

double Room::rumble(const Event* event) {
    double target = 0;
    if (event != nullptr) {
        const double share = 6.283 * event->value.value_or(0) * tick_s;
        target = rumble_parts_[0].step(random_, share);
        target = 0.04 * event->strength * (target + 2 * slow_share_ * rumble_parts_[1].step(random_, share / 10));
    }
    approach(rumble_, target, rumble_smoothing_s_);
    return rumble_;
}

}  // namespace bedwatch::sim

#include "hal/sim/body.hpp"

#include <algorithm>

namespace bedwatch::sim {
namespace {

constexpr Seconds tick_s = 1 / ticks_per_s;

constexpr std::array<Physique, 4> physiques{{
    {135, 45, 0.6, 0.15, 0.3, 0.42, 0.52, 80},
    {90, 22, 0.8, 0.2, 0.3, 0.4, 0.52, 100},
    {64, 14, 1, 0.25, 0.3, 0.38, 0.52, 118},
    // The classic bands see only fundamentals, so this breath is a sine and this beat has a large swell.
    {110, 40, 0.7, 0.2, 1.2, 0.5, 0.5, 80},
}};

constexpr double resting_spo2 = 97;
constexpr double resting_temperature_c = 36.8;

/// An adult's delays from the R peak at rest, and how they shorten for each mmHg.
constexpr Seconds resting_rj_s = 0.22;
constexpr Seconds resting_arrival_s = 0.3;
constexpr Seconds rj_s_per_mmhg = 0.0008;
constexpr Seconds arrival_s_per_mmhg = 0.0012;

/// A beat is drawn this long before its R peak, to leave room for the P wave.
constexpr Seconds beat_lead_s = 0.22;

/// A gasp is over in a second, and this many times as deep as a breath.
constexpr double gasp_pace_per_minute = 60;
constexpr double gasp_depth = 2.5;

void approach(double& value, double target, Seconds time_constant) {
    // Snapping keeps a decay out of the denormal numbers, which are slow.
    value = std::abs(target - value) < 1e-9 ? target : value + (target - value) * (tick_s / time_constant);
}

Physique physique_of(const Script& script) {
    Physique physique = physiques.at(static_cast<std::size_t>(script.sleeper));
    physique.heart_rate = script.heart_rate.value_or(physique.heart_rate);
    physique.breath_rate = script.breath_rate.value_or(physique.breath_rate);
    physique.beat_size *= script.beat_size;
    return physique;
}

std::array<double, 3> gravity_in(const Schedule& schedule) {
    if (schedule.holds(EventKind::upright) || schedule.holds(EventKind::running)) {
        return {1, 0, 0};
    }
    if (schedule.holds(EventKind::left) || schedule.holds(EventKind::right)) {
        return {0, schedule.holds(EventKind::left) ? -1. : 1., 0};
    }
    return {0, 0, schedule.holds(EventKind::prone) ? -1. : 1.};
}

/// The mean rate of the events in the window before `now`; `time_of(0)` is the newest.
std::optional<double> mean_rate(std::size_t count, const auto& time_of, Seconds now, Seconds window) {
    if (count < 2) {
        return std::nullopt;
    }
    std::size_t oldest = 1;
    while (oldest + 1 < count && time_of(oldest + 1) >= now - window) {
        ++oldest;
    }
    return 60 * static_cast<double>(oldest) / (time_of(0) - time_of(oldest));
}

}  // namespace

Body::Body(const Script& script)
    : physique_(physique_of(script)),
      second_bump_(script.second_bump),
      lungs_random_(script.seed, 1),
      heart_random_(script.seed, 2),
      limbs_random_(script.seed, 3),
      levels_{.spo2 = resting_spo2, .systolic_mmhg = physique_.systolic_mmhg, .temperature_c = resting_temperature_c},
      heart_rate_(physique_.heart_rate),
      breath_rate_(physique_.breath_rate) {}

void Body::advance(Seconds now, const Schedule& schedule, Shake shake) {
    before_ = now_;
    const bool lifeless = schedule.holds(EventKind::arrest) || schedule.holds(EventKind::empty_bed);
    breathing_stopped_ = lifeless || schedule.holds(EventKind::apnea);
    heart_stopped_ = lifeless || schedule.holds(EventKind::asystole);
    follow_levels(schedule);
    breathe(now, schedule);
    beat(now, schedule);
    move(now, schedule);
    approach(now_.agitator, shake == Shake::strong ? 8 : (shake == Shake::gentle ? 3 : 0), 0.06);
}

void Body::follow_levels(const Schedule& schedule) {
    const double awake_rate = schedule.value(EventKind::heart_rate, physique_.heart_rate);
    approach(heart_rate_, schedule.value(EventKind::apnea, awake_rate), 1.5);
    approach(breath_rate_, schedule.value(EventKind::breath_rate, physique_.breath_rate), 1.5);
    approach(levels_.spo2, schedule.value(EventKind::spo2, resting_spo2), 3);
    approach(levels_.systolic_mmhg, physique_.systolic_mmhg + schedule.value(EventKind::pressure, 0), 3);
    approach(levels_.stroke_volume, schedule.value(EventKind::stroke_volume, 1), 2);
    approach(levels_.temperature_c, schedule.value(EventKind::temperature, resting_temperature_c), 5);
    const double rise_mmhg = levels_.systolic_mmhg - physique_.systolic_mmhg;
    levels_.rj_interval = physique_.tempo * (resting_rj_s - rj_s_per_mmhg * rise_mmhg);
    levels_.pulse_arrival = physique_.tempo * (resting_arrival_s - arrival_s_per_mmhg * rise_mmhg);
}

void Body::breathe(Seconds now, const Schedule& schedule) {
    const bool gasping = schedule.holds(EventKind::gasping);
    const bool due = !gasping || now - breath_began_ >= 60 * breath_stretch_ / schedule.value(EventKind::gasping, 1);
    if (breath_phase_ >= 1 && !breathing_stopped_ && due) {
        breath_phase_ -= 1;
        breath_began_ = now;
        gasp_ = gasping;
        const double spread = schedule.value(EventKind::irregular_breathing, 0.06);
        breath_stretch_ = std::clamp(1 + spread * lungs_random_.normal(), 0.45, 2.2);
        breath_depth_ =
            (gasp_ ? gasp_depth : 1) * schedule.value(EventKind::shallow, 1) * (1 + 0.1 * lungs_random_.normal());
    }
    const double in_share = physique_.in_share;
    const double out_share = physique_.out_share;
    if (breath_phase_ < 1) {
        const bool was_filling = breath_phase_ < in_share;
        breath_phase_ += tick_s * (gasp_ ? gasp_pace_per_minute : breath_rate_) / (60 * breath_stretch_);
        if (was_filling && breath_phase_ >= in_share) {
            breaths_.push(now);
        }
    }
    const double past_top = breath_phase_ - in_share;
    const double inflow = breath_depth_ * hill(past_top + in_share / 2, in_share / 2, in_share / 2);
    const double outflow = breath_depth_ * hill(past_top - out_share * 0.4, out_share * 0.4, out_share * 0.6);
    now_.chest = breath_depth_ * hill(past_top, in_share, out_share);
    now_.airflow = schedule.holds(EventKind::obstruction) ? 0 : outflow - inflow;
    approach(now_.humidity, std::max(now_.airflow, 0.), now_.airflow > now_.humidity ? 0.1 : 0.4);

    // A piezo's charge leaks away, so it shows no steady load.
    const double load = now_.chest + second_bump_ * (inflow + 0.6 * outflow - now_.chest);
    approach(pad_charge_, load, 1.5);
    now_.pad = load - pad_charge_;
}

void Body::beat(Seconds now, const Schedule& schedule) {
    if (now + beat_lead_s < next_beat_) {
        return;
    }
    if (heart_stopped_) {
        next_beat_ = now + beat_lead_s + tick_s;
        return;
    }
    heart_wander_ = 0.9 * heart_wander_ + 0.007 * heart_random_.normal();
    const double breath = now_.chest - 0.45;
    const double scatter = schedule.value(EventKind::irregular_heart, 0.008) * heart_random_.normal();
    const Seconds interval = 60 / heart_rate_ * std::clamp(1 + heart_wander_ - 0.04 * breath + scatter, 0.5, 1.8);
    const double swell = 1 - 0.2 * breath;
    beats_.push({.r_peak = next_beat_,
                 .interval = interval,
                 .rj_interval = levels_.rj_interval + 0.001 * heart_random_.normal(),
                 .pulse_arrival = levels_.pulse_arrival + 0.001 * heart_random_.normal(),
                 .tempo = std::min(physique_.tempo, std::sqrt(60 / heart_rate_) * 1.1),
                 .swell = swell,
                 .stroke = levels_.stroke_volume * swell * (1 + 0.04 * heart_random_.normal())});
    next_beat_ += interval;
}

void Body::move(Seconds now, const Schedule& schedule) {
    const double size = schedule.value(EventKind::movement, 0);
    approach(limb_force_, size > 0 ? size * 3.5 * limbs_random_.normal() : 0, 0.06);
    approach(limb_travel_, limb_force_, 0.1);
    now_.jolt = limb_travel_;
    approach(now_.restless, size, 0.1);
    double bounce = 0;
    if (const Event* seizure = schedule.find(EventKind::seizure)) {
        const double turns = seizure->value.value_or(0) * now + 0.3 * sine(0.13 * now);
        now_.jolt += seizure->strength * (4 + sine(0.31 * now)) * (sine(turns) + 0.3 * sine(2 * turns));
    }
    if (const Event* running = schedule.find(EventKind::running)) {
        const double steps = running->value.value_or(0) / 60 * now + 0.5 * sine(0.03 * now);
        bounce = running->strength * (0.6 * sine(steps) + 0.2 * sine(2 * steps + 0.1) + 0.15 * sine(steps / 2));
    }
    levels_.moving = size > 0 || schedule.holds(EventKind::seizure) || schedule.holds(EventKind::running);

    const std::array<double, 3> gravity = gravity_in(schedule);
    for (std::size_t axis = 0; axis < gravity.size(); ++axis) {
        approach(gravity_[axis], gravity[axis], 0.5);
    }
    const double shove = bounce + 0.03 * now_.jolt;
    now_.accel_x = gravity_[0] + shove;
    now_.accel_y = gravity_[1] + 0.3 * bounce + 0.01 * limb_force_;
    now_.accel_z = gravity_[2] - 0.5 * shove + 0.003 * now_.chest;
    approach(now_.sway, shove, 0.05);
    now_.jolt += 10 * bounce;
}

Truth Body::truth(Seconds now) const {
    Truth truth = levels_;
    std::size_t ahead = 0;
    while (ahead < beats_.size() && beats_.back(ahead).r_peak > now) {
        ++ahead;
    }
    const auto beat_time = [&](std::size_t age) { return beats_.back(age + ahead).r_peak; };
    const auto breath_time = [&](std::size_t age) { return breaths_.back(age); };
    if (ahead < beats_.size()) {
        truth.last_beat = beat_time(0);
    }
    if (!breaths_.empty()) {
        truth.last_breath = breath_time(0);
    }
    if (!heart_stopped_) {
        truth.heart_rate = mean_rate(beats_.size() - ahead, beat_time, now, 10);
    }
    if (!breathing_stopped_) {
        truth.breath_rate = mean_rate(breaths_.size(), breath_time, now, 30);
    }
    return truth;
}

}  // namespace bedwatch::sim

#include "hal/sim/lungs.hpp"

namespace bedwatch::sim {
namespace {

/// Times a usual breath.
constexpr double gasp_depth = 2.5;

constexpr double sigh_depth = 2.8;
constexpr double sigh_stretch = 1.6;

/// Of a slow change in pace or depth, what one breath takes.
constexpr double wander_share = 0.1;

}  // namespace

Lungs::Lungs(const Script& script, const Traits& traits)
    : traits_(traits),
      second_bump_(script.second_bump),
      random_(script.seed, 1),
      habit_random_(script.seed, 5),
      rate_(traits.breath_rate) {
    if (script.varied) {
        // However fast the pad leaks, a usual breath keeps its size.
        const double leak = 60 / (6.283 * rate_ * traits.pad_leak_s);
        pad_gain_ = std::sqrt(1 + leak * leak);
        phase_ = habit_random_.between(0, 1);
        change_posture();
    }
}

void Lungs::change_posture() {
    double largest = traits_.second_harmonic;
    for (Harmonic& harmonic : harmonics_) {
        harmonic = {habit_random_.between(0, largest), habit_random_.between(0, 1)};
        largest /= 2.2;
    }
    for (Kick& kick : kicks_) {
        kick.size = habit_random_.chance(0.6) ? traits_.recoil * habit_random_.between(-1, 1) : 0;
        kick.half_width_s = traits_.tempo * habit_random_.log_between(0.2, 0.9);
    }
}

void Lungs::begin_breath(Seconds now, const Schedule& schedule) {
    phase_ -= 1;
    began_ = now;
    gasp_ = schedule.holds(EventKind::gasping);
    const double freedom = schedule.holds(EventKind::ventilated) ? 0 : 1;
    const double spread = schedule.value(EventKind::irregular_breathing, freedom * traits_.pace_spread);
    stretch_ = std::clamp(1 + spread * random_.normal(), 0.45, 2.2);
    depth_ = (gasp_ ? gasp_depth : 1) * schedule.value(EventKind::shallow, 1) *
             std::max(0.2, 1 + freedom * traits_.depth_spread * random_.normal());
    stretch_ *= factor(freedom * traits_.pace_wander * pace_wander_.step(habit_random_, wander_share));
    depth_ *= factor(freedom * traits_.depth_wander * depth_wander_.step(habit_random_, wander_share));
    shape_shift_ = freedom * traits_.pace_spread * habit_random_.normal() / 2;
    if (habit_random_.chance(schedule.value(EventKind::sighs, 0) / rate_)) {
        depth_ *= sigh_depth;
        stretch_ *= sigh_stretch;
    }
}

int Lungs::direction() const {
    if (drive_ < 0.5 || phase_ >= traits_.in_share + traits_.out_share) {
        return 0;
    }
    return phase_ < traits_.in_share ? 1 : -1;
}

double Lungs::felt_shape(double fullness) const {
    if (traits_.second_harmonic == 0) {
        return fullness;
    }
    const double turns = phase_ / (traits_.in_share + traits_.out_share);
    double bumps = 0;
    double order = 1;
    for (const Harmonic& harmonic : harmonics_) {
        bumps += harmonic.size * sine(++order * turns + harmonic.phase + shape_shift_);
    }
    return fullness / (fullness + traits_.bend * (1 - fullness)) + std::min(1., 4 * fullness) * bumps;
}

double Lungs::recoil(Seconds now, double phase_before) {
    const std::array phases{0.03, traits_.in_share, 0.85 * (traits_.in_share + traits_.out_share)};
    double sum = 0;
    for (std::size_t index = 0; traits_.recoil > 0 && index < kicks_.size(); ++index) {
        Kick& kick = kicks_[index];
        if (phase_before < phases[index] && phase_ >= phases[index]) {
            kick.at = now + kick.half_width_s;
            kick.strength = kick.size * depth_ * factor(0.25 * habit_random_.normal());
        }
        sum += kick.strength * hill(now - kick.at, kick.half_width_s, kick.half_width_s);
    }
    return sum;
}

void Lungs::advance(Seconds now, const Schedule& schedule, bool stopped, double shift, Moment& moment) {
    approach(rate_, schedule.value(EventKind::breath_rate, traits_.breath_rate), 1.5);
    approach(drive_, stopped && traits_.holds_breath ? 0 : 1, 0.15);
    const bool due =
        !schedule.holds(EventKind::gasping) || now - began_ >= 60 * stretch_ / schedule.value(EventKind::gasping, 1);
    if (phase_ >= 1 && !stopped && due) {
        begin_breath(now, schedule);
    }
    const double in_share = traits_.in_share;
    const double out_share = traits_.out_share;
    const double phase_before = phase_;
    if (phase_ < 1) {
        const bool was_filling = phase_ < in_share;
        phase_ += drive_ * tick_s * (gasp_ ? (in_share + out_share) / traits_.gasp_s : rate_ / (60 * stretch_));
        if (was_filling && phase_ >= in_share) {
            breaths_.push(now);
        }
    }
    const double past_top = phase_ - in_share;
    const double inflow = drive_ * depth_ * hill(past_top + in_share / 2, in_share / 2, in_share / 2);
    const double outflow = drive_ * depth_ * hill(past_top - out_share * 0.4, out_share * 0.4, out_share * 0.6);
    const double fullness = hill(past_top, in_share, out_share);
    moment.chest = depth_ * fullness;
    moment.depth = depth_;
    const bool blocked = schedule.holds(EventKind::obstruction);
    moment.airflow = blocked ? 0 : outflow - inflow;
    moment.snore = traits_.snore * inflow;

    double exhaled = std::max(moment.airflow, 0.);
    if (traits_.capnograph) {
        // Each breath changes as much of the air at the sensor as its depth allows.
        const double flushed = std::min(1., 6 * std::abs(moment.airflow));
        carbon_dioxide_ += flushed * tick_s / traits_.humidity_rise_s *
                           ((moment.airflow > 0 ? std::min(1., depth_) : 0) - carbon_dioxide_);
        approach(carbon_dioxide_, 0, flushed > 0 ? forever : traits_.washout_s);
        exhaled = carbon_dioxide_;
    }
    // An in-breath that comes in two pulls lets the exhaled air back between them.
    exhaled += blocked ? 0 : second_bump_ * drive_ * hill(past_top + in_share / 3, in_share / 3, in_share / 3);
    approach(moment.humidity, exhaled, exhaled > moment.humidity ? traits_.humidity_rise_s : traits_.humidity_fall_s);

    // A piezo's charge leaks away, so it shows no steady load.
    const double felt = depth_ * felt_shape(fullness);
    const double load = felt + second_bump_ * (inflow + 0.6 * outflow - felt) + shift;
    approach(pad_charge_, load, traits_.pad_leak_s);
    moment.pad = pad_gain_ * (load - pad_charge_) / (1 + traits_.recoil / 2) + recoil(now, phase_before);
    const double girth = (moment.chest + felt) / 2 + shift;
    approach(belt_charge_, girth, traits_.belt_leak_s);
    moment.belt = girth - belt_charge_;
}

}  // namespace bedwatch::sim

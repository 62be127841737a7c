#include "pipeline/alarms/agitator.hpp"

#include <cmath>

namespace bedwatch::alarms {
namespace {

/// Agitation that has not worked in this time will not, and only heats the motor and hampers the carer.
constexpr Seconds longest_rousing_s = 120;

/// The gentle pattern is taps too short for a motor to reach full speed.
constexpr Seconds tap_s = 0.12;
constexpr Seconds tap_period_s = 0.3;

}  // namespace

void Agitator::update(Seconds now, std::optional<int> rouse_level, const AlarmSettings& settings) {
    const Agitation wanted =
        !rouse_level ? Agitation::off : (*rouse_level == 0 ? Agitation::gentle : Agitation::strong);
    if (last_wanted_ == Agitation::off) {
        rousing_since_ = now;
    }
    const bool goes_on = wanted != Agitation::off && now - rousing_since_ < longest_rousing_s;
    // A new alarm waits for the gap too. It may be due only to the last burst, and would then feed itself.
    if ((wanted > last_wanted_ && last_wanted_ != Agitation::off) || (goes_on && !listening(now, settings))) {
        start(now, wanted, settings);
    } else if (wanted == Agitation::off && last_wanted_ != Agitation::off) {
        burst_ends_ = std::min(burst_ends_, now);
    }
    last_wanted_ = wanted;
}

CommandResult Agitator::request(Seconds now, const AlarmSettings& settings) {
    if (listening(now, settings)) {
        return {false, "the agitator has just run, and the sensors must listen"};
    }
    if (requests_.size() == most_requests && now - requests_.back(most_requests - 1) < request_window_s) {
        return {false, "the agitator has been asked for five times in ten minutes"};
    }
    requests_.push(now);
    start(now, Agitation::strong, settings);
    return {true, {}};
}

void Agitator::start(Seconds now, Agitation strength, const AlarmSettings& settings) {
    strength_ = strength;
    burst_began_ = now;
    burst_ends_ = now + (strength == Agitation::gentle ? settings.gentle_burst_s : settings.strong_burst_s);
}

void Agitator::write(Seconds now, Outputs& outputs) const {
    if (now < burst_ends_) {
        outputs.agitation = strength_;
        outputs.agitator = strength_ == Agitation::strong || std::fmod(now - burst_began_, tap_period_s) < tap_s;
    }
}

}  // namespace bedwatch::alarms

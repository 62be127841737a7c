#include "tests/scenarios/rules/random_night.hpp"

#include <algorithm>
#include <sstream>

namespace bedwatch::testing {
namespace {

using enum EventKind;

const sim::Event* last_of(const sim::Script& script, EventKind kind) {
    const auto found = std::ranges::find(script.events.rbegin(), script.events.rend(), kind, &sim::Event::kind);
    return found == script.events.rend() ? nullptr : &*found;
}

}  // namespace

RandomNight::RandomNight(Dice& dice) : trouble_at(dice.between(60, 75)) {
    using enum Role;
    script.sleeper = dice.one_of<Sleeper>({Sleeper::infant, Sleeper::infant, Sleeper::child, Sleeper::adult});
    script.channels = channels_of(dice.one_of<std::vector<Role>>({{mat},
                                                                  {mat},
                                                                  {mat, mat},
                                                                  {chamber},
                                                                  {effort},
                                                                  {airway},
                                                                  {mat, sound},
                                                                  {mat, airway},
                                                                  {effort, ecg},
                                                                  {mat, ppg_red, ppg_ir}}));
    script.seed = static_cast<std::uint64_t>(dice.between(1, 1e9));
    const AlarmSettings limits = settings_for(script.sleeper).alarms;
    script.heart_rate = limits.heart_rate.low.value_or(0) * dice.between(1.4, 2);
    script.breath_rate = limits.respiration.low.value_or(0) * dice.between(1.8, 3.3);
    script.noise = dice.between(0.5, 2);
    script.second_bump = dice.chance(0.3) ? dice.between(0, 0.5) : 0;
    if (dice.chance(0.3)) {
        script.events.push_back({turn, dice.between(20, 30), forever, dice.one_of<double>({-1, -0.6, 0.6, 1.3})});
    }
    for (Seconds at = trouble_at; at == trouble_at || (at < trouble_at + 20 && dice.chance(0.5));) {
        script.events.push_back(worsening(dice, at));
        at += dice.between(1, 15);
    }
}

sim::Event RandomNight::worsening(Dice& dice, Seconds at) const {
    const AlarmSettings limits = settings_for(script.sleeper).alarms;
    const auto lower = [&](EventKind kind, std::optional<double> limit, double least) {
        const sim::Event* earlier = last_of(script, kind);
        const double from = earlier != nullptr ? earlier->value.value_or(0) : limit.value_or(0);
        return sim::Event{kind, at, forever, std::max(least, from * dice.between(0.3, 0.9))};
    };
    const EventKind kind = dice.one_of<EventKind>(
        {apnea, arrest, asystole, obstruction, heart_rate, heart_rate, breath_rate, gasping, spo2});
    if (kind == heart_rate) {
        return lower(kind, limits.heart_rate.low, 10);
    }
    if (kind == spo2) {
        return lower(kind, limits.spo2.low, 50);
    }
    if (kind == breath_rate || kind == gasping) {
        // One takes the place of the other, so only the first of the two is sure to be worse.
        const EventKind other = kind == gasping ? breath_rate : gasping;
        return lower(last_of(script, other) != nullptr ? other : kind, limits.respiration.low, 2);
    }
    return {kind, at};
}

sim::Event RandomNight::fault(Dice& dice, Seconds at) const {
    sim::Event event{dice.one_of<EventKind>({rail, constant, floating, no_data, no_data, noise}), at,
                     dice.one_of<Seconds>({0.3, 1, 3, 6, 20, forever})};
    if (event.kind == noise) {
        event.value = dice.between(10, 100);
    }
    if (dice.chance(0.5)) {
        event.channel = dice.one_of(script.channels).id;
    }
    return event;
}

std::string describe(const sim::Script& script) {
    std::ostringstream text;
    text << name(settings_for(script.sleeper).detection.profile) << ", seed " << script.seed << ", heart "
         << script.heart_rate.value_or(0) << ", breathing " << script.breath_rate.value_or(0) << ", noise "
         << script.noise << ", second bump " << script.second_bump << ", on";
    for (const sim::SimulatedChannel& channel : script.channels) {
        text << ' ' << name(channel.id);
    }
    for (const sim::Event& event : script.events) {
        text << "; " << name(event.kind) << " at " << event.at;
        if (event.value) {
            text << " = " << *event.value;
        }
        if (event.duration != forever) {
            text << " for " << event.duration;
        }
        if (event.channel) {
            text << " on " << name(*event.channel);
        }
    }
    return text.str();
}

}  // namespace bedwatch::testing

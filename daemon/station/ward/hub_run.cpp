#include "daemon/station/ward/hub_run.hpp"

#include "daemon/station/ward/alarm_list.hpp"
#include "daemon/station/ward/gravity.hpp"

namespace bedwatch::station {
namespace {

/// A hub left to run has found the sleeper, or sounded, by now. Each restart sets its own deadline back.
constexpr Seconds max_starting_s = 40;

}  // namespace

HubRun::HubRun(Report report, Seconds now)
    : report_(std::move(report)), first_heard_(now), heard_(now), starting_since_(now) {
    review();
}

void HubRun::take(Report report, Seconds now) {
    report_ = std::move(report);
    heard_ = now;
    review();
}

void HubRun::carry_on_from(const HubRun& earlier, Seconds lost_after_s) {
    if (is_alarming(earlier.state())) {
        held_ = {earlier.state(), earlier.alarms()};
        // The new run sees its own equipment for itself.
        std::erase_if(held_->alarms, [](const ListedAlarm& alarm) {
            return !alarm.active || response_to(alarm) == alarms::Response::chirp;
        });
    }
    if (starting_since_ && earlier.starting_since_) {
        // Time spent LOST has had its own alarm.
        starting_since_ = *earlier.starting_since_ + std::max(0.0, first_heard_ - earlier.heard_ - lost_after_s);
        restarted_while_starting_ = true;
    }
    review();
}

void HubRun::review() {
    if (is_settled(report_.state) || is_sounding(report_.state)) {
        starting_since_.reset();
    }
    if (held_ && (is_settled(report_.state) || rank_of(report_.state) >= rank_of(held_->state))) {
        held_.reset();
    }
    if (restarted_while_starting_ && starting_since_ && heard_ - *starting_since_ >= max_starting_s &&
        !is_sounding(state())) {
        held_ = {State::fault, {{std::string(hub_restarting_kind), 1}}};
    }
}

std::vector<ListedAlarm> HubRun::alarms() const {
    std::vector<ListedAlarm> alarms = held_ ? held_->alarms : std::vector<ListedAlarm>();
    const auto held_count = std::ssize(alarms);
    for (const ListedAlarm& alarm : report_.alarms) {
        if (std::ranges::count(alarms.begin(), alarms.begin() + held_count, alarm.kind, &ListedAlarm::kind) == 0) {
            alarms.push_back(alarm);
        }
    }
    return alarms;
}

}  // namespace bedwatch::station

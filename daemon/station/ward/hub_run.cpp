#include "daemon/station/ward/hub_run.hpp"

#include "daemon/station/ward/alarm_list.hpp"
#include "daemon/station/ward/gravity.hpp"

namespace bedwatch::station {
namespace {

/// A hub left to run has found the sleeper, or sounded, by now. Each restart sets its own deadline back.
constexpr Seconds max_starting_s = 40;

/// A new run says OK at the first breaths, and needs this long with a value to raise an alarm on its limit.
constexpr Seconds limit_check_s = 10;

/// By then a run that has found no airflow lists that.
constexpr Seconds airflow_check_s = 30;

/// Twice the time in which a run finds that a sensor is dead.
constexpr Seconds equipment_check_s = 10;

/// A run that ends sooner after its OK could not have followed an apnea or a slow heart to the siren.
constexpr Seconds useful_run_s = 20;
constexpr int most_brief_runs = 2;

bool misses_airflow(const ListedAlarm& alarm) {
    return alarm.active && alarm.kind == name(AlarmKind::airflow_not_monitored);
}

/// How long a hub must have said OK with an alarm's vital in view to end it. Empty while it is not in view.
std::optional<Seconds> proof_needed_s(const ListedAlarm& alarm, const Report& report) {
    const auto with = [](bool in_view, Seconds needed_s) { return in_view ? std::optional(needed_s) : std::nullopt; };
    switch (parse_alarm_kind(alarm.kind).value_or(AlarmKind::apnea)) {
        case AlarmKind::no_heartbeat:
            return with(report.vitals.heart_rate.has_value(), 0);
        case AlarmKind::obstruction:
            return with(std::ranges::none_of(report.alarms, misses_airflow), airflow_check_s);
        case AlarmKind::heart_rate_very_low:
        case AlarmKind::heart_rate_low:
        case AlarmKind::heart_rate_high:
            return with(report.vitals.heart_rate.has_value(), limit_check_s);
        case AlarmKind::respiration_low:
        case AlarmKind::respiration_high:
            return with(report.vitals.respiration_rate.has_value(), limit_check_s);
        case AlarmKind::spo2_low:
            return with(report.vitals.spo2.has_value(), limit_check_s);
        default:
            return 0;
    }
}

}  // namespace

HubRun::HubRun(Report report, Seconds now)
    : report_(std::move(report)), first_heard_(now), heard_(now), starting_since_(now) {
    review();
}

HubRun::HubRun(const RunMemory& memory, Seconds now)
    : report_{.stamp = {memory.boot}, .state = memory.state, .alarms = memory.alarms},
      first_heard_(now),
      heard_(now),
      recalled_(true) {
    if (memory.held) {
        held_ = {memory.state, memory.alarms};
    }
}

RunMemory HubRun::memory() const {
    RunMemory memory{.boot = report_.stamp.boot, .state = state(), .held = held()};
    for (const ListedAlarm& alarm : held_ ? held_->alarms : report_.alarms) {
        if (alarm.active) {
            memory.alarms.push_back({.kind = alarm.kind, .level = alarm.level, .id = alarm.id, .boot = alarm.boot});
        }
    }
    return memory;
}

void HubRun::take(Report report, Seconds now) {
    recalled_ = false;
    report_ = std::move(report);
    heard_ = now;
    review();
}

void HubRun::carry_on_from(const HubRun& earlier, Seconds lost_after_s) {
    const bool was_lost = first_heard_ - earlier.heard_ >= lost_after_s;
    if (is_alarming(earlier.state())) {
        held_ = {earlier.state()};
        for (ListedAlarm alarm : earlier.alarms()) {
            alarm.acknowledged = alarm.acknowledged && !was_lost;
            if (alarm.active) {
                (response_to(alarm) == alarms::Response::chirp ? unchecked_ : held_->alarms).push_back(alarm);
            }
        }
    }
    const bool brief = earlier.ok_since_ && earlier.heard_ - *earlier.ok_since_ < useful_run_s;
    brief_runs_ = brief && !was_lost ? earlier.brief_runs_ + 1 : 0;
    if (starting_since_ && earlier.starting_since_) {
        // Time spent LOST has had its own alarm.
        starting_since_ = *earlier.starting_since_ + std::max(0.0, first_heard_ - earlier.heard_ - lost_after_s);
        restarted_while_starting_ = true;
    }
    review();
}

void HubRun::review() {
    std::erase_if(unchecked_, [&](const ListedAlarm& alarm) {
        return is_settled(report_.state) || heard_ - first_heard_ >= equipment_check_s ||
               std::ranges::count(report_.alarms, alarm.kind, &ListedAlarm::kind) > 0;
    });
    if (is_settled(report_.state) || is_sounding(report_.state)) {
        starting_since_.reset();
    }
    if (report_.state == State::ok) {
        ok_since_ = ok_since_.value_or(heard_);
    }
    if (report_.state == State::standby || (ok_since_ && heard_ - *ok_since_ >= useful_run_s)) {
        brief_runs_ = 0;
    }
    if (held_ &&
        (report_.state == State::standby || rank_of(report_.state) >= rank_of(held_->state) || has_recovered())) {
        held_.reset();
    }
    const bool never_starts =
        restarted_while_starting_ && starting_since_ && heard_ - *starting_since_ >= max_starting_s;
    if ((never_starts || brief_runs_ > most_brief_runs) && !is_sounding(state())) {
        held_ = {State::fault, {{std::string(hub_restarting_kind), 1}}};
    }
}

/// A fresh hub's OK shows only that the chest moves.
bool HubRun::has_recovered() {
    Held& held = held_.value();
    bool in_view = report_.state == State::ok;
    Seconds needed_s = 0;
    for (const ListedAlarm& alarm : held.alarms) {
        const auto proof_s = proof_needed_s(alarm, report_);
        in_view = in_view && proof_s;
        needed_s = std::max(needed_s, proof_s.value_or(0));
    }
    held.well_since = in_view ? std::optional(held.well_since.value_or(heard_)) : std::nullopt;
    return held.well_since && heard_ - *held.well_since >= needed_s;
}

std::vector<ListedAlarm> HubRun::alarms() const {
    std::vector<ListedAlarm> alarms = held_ ? held_->alarms : std::vector<ListedAlarm>();
    const auto held_count = std::ssize(alarms);
    for (const ListedAlarm& alarm : report_.alarms) {
        if (std::ranges::count(alarms.begin(), alarms.begin() + held_count, alarm.kind, &ListedAlarm::kind) == 0) {
            alarms.push_back(alarm);
        }
    }
    alarms.insert(alarms.end(), unchecked_.begin(), unchecked_.end());
    return alarms;
}

}  // namespace bedwatch::station

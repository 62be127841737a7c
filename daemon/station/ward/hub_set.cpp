#include "daemon/station/ward/hub_set.hpp"

#include <span>
#include <tuple>
#include <utility>

#include "daemon/station/ward/gravity.hpp"

namespace bedwatch::station {
namespace {

/// A run that has ended may have a last status on its way, but not for this long.
constexpr Seconds min_overlap_s = 2;
/// More hubs of one name than this are a clash all the same.
constexpr std::size_t max_members = 8;
constexpr std::size_t max_removed_boots = 16;
/// Every other status of a hub that sends one a second: two answers within its shortest patience.
constexpr Seconds answer_interval_s = 1.5;

bool overlap(const HubRun& one, const HubRun& other) {
    return std::min(one.heard(), other.heard()) - std::max(one.first_heard(), other.first_heard()) >= min_overlap_s;
}

bool is_disarming(State before, State after) { return before != State::standby && after == State::standby; }

}  // namespace

void HubSet::recall(const std::vector<RunMemory>& runs, Seconds now) {
    for (const RunMemory& run : std::span(runs).first(std::min(runs.size(), max_members))) {
        members_.push_back({.run = HubRun(run, now), .has_replaced = run.has_replaced, .namesake = run.namesake});
    }
}

std::vector<RunMemory> HubSet::memory() const {
    std::vector<RunMemory> runs;
    for (const Member& member : members_) {
        if (member.namesake || !member.returned) {
            runs.push_back(member.run.memory());
            runs.back().namesake = member.namesake;
            // The times that show a namesake to be no successor are not kept.
            runs.back().has_replaced = member.has_replaced || member.namesake;
        }
    }
    if (runs.size() == 1 && !is_alarming(runs.front().state)) {
        runs.clear();
    }
    return runs;
}

void HubSet::take(Report report, Seconds now) {
    const std::string boot = report.stamp.boot;
    const auto found =
        std::ranges::find_if(members_, [&](const Member& member) { return member.run.report().stamp.boot == boot; });
    if (found == members_.end()) {
        if (members_.size() == max_members) {
            remove(*std::ranges::min_element(members_, {}, [](const Member& member) { return member.run.heard(); }));
        }
        members_.push_back({.run = HubRun(std::move(report), now), .returned = std::erase(removed_boots_, boot) > 0});
    } else {
        disarmings_ += is_disarming(found->run.report().state, report.state) ? 1U : 0U;
        found->run.take(std::move(report), now);
        found->offline = false;
        for (Member& other : members_) {
            if (&other != &*found && overlap(found->run, other.run)) {
                found->namesake = other.namesake = true;
            }
        }
    }
}

/// A will does not say whose it is. The next status clears a hub that lives.
void HubSet::take_offline() {
    for (Member& member : members_) {
        member.offline = true;
    }
}

bool HubSet::retire(Seconds now) {
    if (members_.size() < 2) {
        return false;
    }
    for (Member& member : members_) {
        if (!member.returned && !member.has_replaced && replace_one(member, now)) {
            return true;
        }
    }
    const auto straggler = std::ranges::find_if(members_, [&](const Member& member) {
        return member.returned && !member.namesake && now - member.run.heard() >= stale_after_s;
    });
    if (straggler == members_.end()) {
        return false;
    }
    remove(*straggler);
    return true;
}

bool HubSet::replace_one(Member& successor, Seconds now) {
    const State next = successor.run.state();
    const Member* replaced = nullptr;
    for (const Member* earlier = members_.data(); earlier != &successor; ++earlier) {
        const HubRun& run = earlier->run;
        // Until it has missed its turn it may be another hub, whose alarm this one's OK must not end.
        const bool must_wait = earlier->namesake || (is_alarming(run.state()) && is_settled(next));
        if (run.heard() < successor.run.first_heard() + min_overlap_s &&
            (!must_wait || now - run.heard() >= stale_after_s) &&
            (replaced == nullptr || run.heard() < replaced->run.heard())) {
            replaced = earlier;
        }
    }
    if (replaced == nullptr) {
        return false;
    }
    const bool had_left = replaced->offline || now - replaced->run.heard() >= stale_after_s;
    disarmings_ += had_left && is_disarming(replaced->run.state(), next) ? 1U : 0U;
    successor.run.carry_on_from(replaced->run, lost_after_s_);
    successor.has_replaced = true;
    remove(*replaced);
    return true;
}

bool HubSet::dismiss_lost(Seconds now) {
    const auto is_lost = [&](const Member& member) { return view_of(member, now).overdue; };
    const auto is_heard = [&](const Member& member) { return !view_of(member, now).stale; };
    return std::ranges::any_of(members_, is_heard) && std::erase_if(members_, is_lost) > 0;
}

void HubSet::remove(const Member& member) {
    removed_boots_.push_back(member.run.report().stamp.boot);
    if (removed_boots_.size() > max_removed_boots) {
        removed_boots_.erase(removed_boots_.begin());
    }
    members_.erase(members_.begin() + (&member - members_.data()));
}

bool HubSet::start_answer(const std::string& boot, Seconds now) {
    for (Member& member : members_) {
        const Report& report = member.run.report();
        if (report.stamp.boot == boot && report.expects_station && now - member.answered >= answer_interval_s) {
            member.answered = now;
            return true;
        }
    }
    return false;
}

HubSet::View HubSet::view_of(const Member& member, Seconds now) const {
    const Seconds silent_s = now - member.run.heard();
    if (member.run.recalled()) {
        return {.overdue = silent_s >= lost_after_s_};
    }
    const bool gone = member.offline && (members_.size() == 1 || silent_s >= stale_after_s);
    View view;
    // A hub also goes offline to reconnect or restart, so it gets its time to return unless it was sounding.
    if (gone && is_sounding(member.run.state()) && silent_s < lost_after_s_) {
        view.awaited_in = member.run.state();
        view.paused = member.run.report().paused;
    }
    view.overdue = view.awaited_in || silent_s >= lost_after_s_;
    if (!gone && !view.overdue) {
        view.state = member.run.state();
        view.stale = silent_s >= stale_after_s;
        view.paused = !view.stale && member.run.report().paused;
    }
    return view;
}

HubSet::View HubSet::view(Seconds now) const {
    // A hub that is within its grace makes no sound, so it must not stand before one that does.
    const auto gravity = [](const View& view) {
        return std::tuple(rank_of(view.state || view.overdue ? view.state : State::starting), !view.state, view.stale);
    };
    View gravest;
    bool overdue = false;
    bool unpaused = false;
    int namesakes = 0;
    for (std::size_t index = 0; index < members_.size(); ++index) {
        View view = view_of(members_[index], now);
        view.lead = index;
        gravest = index == 0 || gravity(view) > gravity(gravest) ? view : gravest;
        overdue = overdue || view.overdue;
        unpaused = unpaused || (!view.paused && (view.overdue || (view.state && is_sounding(*view.state))));
        const bool speaks = !run(index).recalled() && now - run(index).heard() < lost_after_s_;
        namesakes += members_[index].namesake && speaks ? 1 : 0;
    }
    gravest.overdue = overdue;
    gravest.paused = gravest.paused && !unpaused;
    gravest.clash = namesakes > 1;
    return gravest;
}

std::vector<ListedAlarm> HubSet::alarms(const View& view) const {
    // A recalled alarm may be long over, and must not pass its acknowledgement on to a new one.
    const auto alarms_of = [](const HubRun& run) { return run.recalled() ? std::vector<ListedAlarm>() : run.alarms(); };
    std::vector<ListedAlarm> alarms = alarms_of(run(view.lead));
    const std::string_view clash_kind = name(AlarmKind::name_clash);
    for (std::size_t index = 0; index < members_.size(); ++index) {
        for (const ListedAlarm& alarm : index == view.lead ? std::vector<ListedAlarm>() : alarms_of(run(index))) {
            if (std::ranges::none_of(alarms, [&](const ListedAlarm& listed) {
                    return listed.kind == alarm.kind && (listed.id == alarm.id || alarm.kind == clash_kind);
                })) {
                alarms.push_back(alarm);
            }
        }
    }
    // Hubs on two bridged brokers, and older ones, cannot hear each other.
    const auto is_clash = [&](const ListedAlarm& alarm) { return alarm.kind == clash_kind; };
    if (view.clash &&
        std::ranges::none_of(alarms, [&](const auto& alarm) { return is_clash(alarm) && alarm.active; })) {
        std::erase_if(alarms, is_clash);
        alarms.push_back({std::string(clash_kind)});
    }
    return alarms;
}

bool HubSet::any_heard() const {
    return std::ranges::any_of(members_, [](const Member& member) { return !member.run.recalled(); });
}

bool HubSet::all_in_standby() const {
    return std::ranges::all_of(members_, [](const Member& member) { return member.run.state() == State::standby; });
}

}  // namespace bedwatch::station

#include "pipeline/alarms/alarm_manager.hpp"

#include <tuple>
#include <utility>

#include "pipeline/input/analyser.hpp"

namespace bedwatch::alarms {
namespace {

/// A real fall follows on from normal values. A low one out of nowhere is mostly a source that has halved the rate.
constexpr Seconds longest_fall_gap_s = 1;

}  // namespace

bool AlarmManager::update(Seconds now, const Conditions& conditions, Seconds rate_delay_s) {
    bool graver = false;
    bool changed = false;
    for (std::size_t index = 0; index < slots_.size(); ++index) {
        const auto kind = static_cast<AlarmKind>(index);
        const Condition& condition = conditions[kind];
        Slot& slot = slots_[index];
        if (condition.is != slot.is) {
            const bool seen_absent = slot.is != Condition::Is::unknown && slot.is != Condition::Is::present;
            slot.last_absent = seen_absent ? now : slot.last_absent;
            slot.was = std::exchange(slot.is, condition.is);
            slot.changed_at = now;
        }
        if (!slot.present_since && condition.is != Condition::Is::present) {
            continue;
        }
        changed = true;
        const bool seen_to_fall = slot.present_since < slot.last_absent + longest_fall_gap_s;
        const bool lost_while_due = seen_to_fall && condition.is == Condition::Is::unknown && is_pending(kind) &&
                                    rule_for(kind).wait == Wait::fall;
        if (condition.is == Condition::Is::present || lost_while_due) {
            const int due = lost_while_due ? rule_for(kind).level : condition.level;
            graver |= hold(now, slot, kind, due, rate_delay_s) && response_to(slot.alarm) != Response::notice;
        } else if ((condition.is == Condition::Is::easing && level(kind) == 1) ||
                   (condition.is == Condition::Is::recovering && slot.alarm.active)) {
            hold(now, slot, kind, 0, rate_delay_s);
        } else {
            // A real recovery follows on from low values. A normal one out of nowhere may be noise, and must last.
            const bool out_of_nowhere =
                slot.was == Condition::Is::unknown && rule_for(kind).wait == Wait::fall && level(kind) == 1;
            const bool lasted = now - slot.changed_at >= (out_of_nowhere ? finding_s : rule_for(kind).linger_s);
            const bool absent = condition.is == Condition::Is::absent;
            // A value that drops out for a moment does not restart the delay; one that comes back in range does.
            if (slot.alarm.active ? absent && lasted : absent || lasted) {
                end(now, slot);
            }
        }
    }
    if (changed) {
        sum_demand();
    }
    return graver;
}

void AlarmManager::end_absent(Seconds now, const Conditions& conditions) {
    for (std::size_t index = 0; index < slots_.size(); ++index) {
        if (conditions[static_cast<AlarmKind>(index)].is != Condition::Is::present) {
            end(now, slots_[index]);
        }
    }
    sum_demand();
}

void AlarmManager::raise(Seconds now, AlarmKind kind, int level) {
    Slot& slot = slots_[static_cast<std::size_t>(kind)];
    slot.present_since = never;
    hold(now, slot, kind, level, 0);
    sum_demand();
}

AlarmLevels AlarmManager::passed() const {
    AlarmLevels levels{};
    for (const Slot& slot : slots_) {
        if (slot.listed && !slot.alarm.active && is_physiological(slot.alarm.kind)) {
            levels[static_cast<std::size_t>(slot.alarm.kind)] = slot.alarm.level;
        }
    }
    return levels;
}

void AlarmManager::list_passed(Seconds now, const AlarmLevels& levels) {
    for (std::size_t index = 0; index < slots_.size(); ++index) {
        if (const auto& level = levels[index]; level && !slots_[index].listed) {
            slots_[index].alarm = {
                .kind = static_cast<AlarmKind>(index), .level = *level, .id = ++last_id_, .since = now};
            slots_[index].listed = true;
        }
    }
}

bool AlarmManager::hold(Seconds now, Slot& slot, AlarmKind kind, int level, Seconds rate_delay_s) {
    slot.present_since = slot.present_since.value_or(now);
    if (!slot.alarm.active) {
        const AlarmRule& rule = rule_for(kind);
        if (now - *slot.present_since < rule.delay_s + (rule.wait != Wait::none ? rate_delay_s : 0)) {
            return false;
        }
        slot.alarm = {
            .kind = kind, .level = level, .active = true, .acknowledged = false, .id = ++last_id_, .since = now};
        slot.listed = true;
        slot.peak_level = level;
        announce(AlarmChange::start, slot, now);
        return true;
    }
    if (level == slot.alarm.level) {
        return false;
    }
    const bool graver = level > slot.alarm.level;
    slot.alarm.level = level;
    slot.alarm.acknowledged &= !graver;
    slot.peak_level = std::max(slot.peak_level, level);
    announce(AlarmChange::change, slot, now);
    return graver;
}

void AlarmManager::end(Seconds now, Slot& slot) {
    slot.present_since.reset();
    if (slot.alarm.active) {
        slot.alarm.active = false;
        slot.alarm.level = slot.peak_level;
        slot.listed = !slot.alarm.acknowledged;
        announce(AlarmChange::end, slot, now);
    }
}

void AlarmManager::acknowledge(Seconds now) {
    for (Slot& slot : slots_) {
        if (slot.listed && !slot.alarm.acknowledged) {
            slot.alarm.acknowledged = true;
            slot.listed = slot.alarm.active;
            announce(AlarmChange::acknowledge, slot, now);
        }
    }
    sum_demand();
}

void AlarmManager::sum_demand() {
    demand_ = {};
    for (const Slot& each : slots_) {
        const Alarm& alarm = each.alarm;
        if (!alarm.active) {
            continue;
        }
        const Response response = response_to(alarm);
        if (response == Response::rouse && each.is == Condition::Is::present) {
            demand_.rouse_level = std::max(demand_.rouse_level.value_or(0), alarm.level);
        }
        if (is_alert(alarm)) {
            demand_.alert_level = std::max(demand_.alert_level.value_or(0), alarm.level);
        }
        demand_.fault |= response == Response::fault;
        demand_.chirp |= response == Response::chirp && !alarm.acknowledged;
    }
}

void AlarmManager::list(FixedVector<Alarm, alarm_kind_count>& alarms) const {
    alarms.clear();
    for (const Slot& slot : slots_) {
        if (slot.listed) {
            alarms.push_back(slot.alarm);
        }
    }
    std::ranges::sort(alarms, {}, [](const Alarm& alarm) {
        return std::tuple(!alarm.active, !is_alert(alarm), -alarm.level, alarm.kind);
    });
}

}  // namespace bedwatch::alarms

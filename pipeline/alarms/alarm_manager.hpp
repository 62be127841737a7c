#pragma once

#include "pipeline/alarms/conditions.hpp"
#include "pipeline/types/checkpoint.hpp"
#include "pipeline/types/ring_queue.hpp"

namespace bedwatch::alarms {

/// Turns conditions into alarms: each starts after its delay, holds while its condition is unknown, and stays
/// listed until it has both ended and been acknowledged.
class AlarmManager {
public:
    /// What the active alarms ask for together.
    struct Demand {
        std::optional<int> rouse_level;  ///< of those whose cause is present, not merely unknown
        std::optional<int> alert_level;  ///< rousing alarms included
        bool fault = false;
        bool chirp = false;
    };

    /// True when an alarm that is more than a notice started or grew graver.
    bool update(Seconds now, const Conditions& conditions, Seconds rate_delay_s);

    /// Ends at once every alarm whose condition is not present, without its usual linger.
    void end_absent(Seconds now, const Conditions& conditions);

    /// Starts an alarm at once, as after a restart.
    void raise(Seconds now, AlarmKind kind, int level);

    /// The alarms about the sleeper that are listed only until they are acknowledged.
    AlarmLevels passed() const;
    /// Lists them again after a restart. They are no news, so there is no event.
    void list_passed(Seconds now, const AlarmLevels& levels);

    void acknowledge(Seconds now);

    bool is_active(AlarmKind kind) const { return slot(kind).alarm.active; }

    /// Its cause has been seen, and its delay is running.
    bool is_pending(AlarmKind kind) const { return slot(kind).present_since && !is_active(kind); }

    /// It has gone quiet, and only waits to be sure that its cause has ended.
    bool has_eased(AlarmKind kind) const {
        return level(kind) == 0 &&
               (slot(kind).is == Condition::Is::easing || slot(kind).is == Condition::Is::recovering);
    }

    /// Empty unless active.
    std::optional<int> level(AlarmKind kind) const {
        return is_active(kind) ? std::optional(slot(kind).alarm.level) : std::nullopt;
    }

    const Demand& demand() const { return demand_; }
    void list(FixedVector<Alarm, alarm_kind_count>& alarms) const;
    std::optional<AlarmEvent> take_event() { return events_.take(); }

private:
    struct Slot {
        Alarm alarm;
        bool listed = false;
        int peak_level = 0;
        std::optional<Seconds> present_since;
        Condition::Is is = Condition::Is::unknown;
        Condition::Is was = Condition::Is::unknown;  ///< before `is`
        Seconds last_absent = never;
        Seconds changed_at = never;  ///< when `is` did
    };

    const Slot& slot(AlarmKind kind) const { return slots_[static_cast<std::size_t>(kind)]; }
    bool hold(Seconds now, Slot& slot, AlarmKind kind, int level, Seconds rate_delay_s);
    void end(Seconds now, Slot& slot);
    void announce(AlarmChange change, const Slot& slot, Seconds now) { events_.push({change, slot.alarm, now}); }
    void sum_demand();

    std::array<Slot, alarm_kind_count> slots_{};
    Demand demand_;
    std::uint64_t last_id_ = 0;
    RingQueue<AlarmEvent, 256> events_;
};

}  // namespace bedwatch::alarms

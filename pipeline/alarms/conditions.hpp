#pragma once

#include "pipeline/alarms/alarm_table.hpp"

namespace bedwatch::alarms {

/// Whether an alarm's cause is there at one moment. Only `absent` ends an alarm, so it needs evidence.
struct Condition {
    enum class Is : std::uint8_t {
        unknown,
        absent,
        easing,      ///< seen to be better, but not yet normal: quiets ALERT1, and holds the siren
        recovering,  ///< seen to be normal, but not for long enough to give OK: quiets the siren too
        present,
    };

    Is is = Is::unknown;
    int level = 0;
};

/// Each is unknown until it is set.
class Conditions {
public:
    const Condition& operator[](AlarmKind kind) const { return conditions_[static_cast<std::size_t>(kind)]; }

    /// At the level in the alarm table.
    void set(AlarmKind kind, bool present) {
        set_level(kind, present ? std::optional(rule_for(kind).level) : std::nullopt);
    }

    /// Absent when there is no level.
    void set_level(AlarmKind kind, std::optional<int> level) {
        conditions_[static_cast<std::size_t>(kind)] = {level ? Condition::Is::present : Condition::Is::absent,
                                                       level.value_or(0)};
    }

    void set_as(AlarmKind kind, Condition::Is is) { conditions_[static_cast<std::size_t>(kind)] = {is, 0}; }

private:
    std::array<Condition, alarm_kind_count> conditions_{};
};

}  // namespace bedwatch::alarms

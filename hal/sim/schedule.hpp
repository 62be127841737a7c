#pragma once

#include <array>

#include "hal/sim/script.hpp"

namespace bedwatch::sim {

/// Which events of a script hold at the moment.
class Schedule {
public:
    explicit Schedule(const Script& script);

    /// Time must not go back. True when the events that hold may have changed.
    bool advance(Seconds now, Shake shake);

    /// The last listed event of this kind that holds, or null. Its `value` has the default filled in.
    const Event* find(EventKind kind) const { return by_kind_[static_cast<std::size_t>(kind)]; }
    bool holds(EventKind kind) const { return find(kind) != nullptr; }
    double value(EventKind kind, double otherwise) const {
        return holds(kind) ? find(kind)->value.value_or(otherwise) : otherwise;
    }

    const std::vector<const Event*>& holding() const { return holding_; }

private:
    void rouse(Seconds time, Shake shake);
    void select(Seconds time);

    std::vector<Event> events_;
    std::vector<Seconds> roused_at_;
    Seconds repeat_every_;
    Seconds round_start_ = 0;
    Seconds next_change_ = 0;  ///< from the start of the round
    std::vector<const Event*> holding_;
    std::array<const Event*, event_kind_count> by_kind_{};
};

}  // namespace bedwatch::sim

#include "hal/sim/schedule.hpp"

#include <algorithm>

namespace bedwatch::sim {
namespace {

/// Rolling over takes a few seconds, and the load on the pads shifts halfway.
constexpr Seconds turn_s = 4;

/// From the first touch of the agitator to the first breath.
constexpr Seconds waking_s = 1.5;

}  // namespace

Schedule::Schedule(const Script& script) : repeat_every_(script.repeat_every) {
    for (Event event : script.events) {
        if (!event.value) {
            event.value = values_of(event.kind).usual;
        }
        if (event.kind == EventKind::turn) {
            events_.push_back({EventKind::movement, event.at, turn_s, values_of(EventKind::movement).usual});
            event.kind = EventKind::gain;
            event.at += turn_s / 2;
        }
        events_.push_back(event);
    }
    roused_at_.assign(events_.size(), forever);
}

bool Schedule::advance(Seconds now, Shake shake) {
    if (now - round_start_ >= repeat_every_) {
        round_start_ += repeat_every_;
        std::ranges::fill(roused_at_, forever);
        next_change_ = 0;
    }
    const Seconds time = now - round_start_;
    if (shake != Shake::none) {
        rouse(time, shake);
    }
    if (time < next_change_) {
        return false;
    }
    select(time);
    return true;
}

void Schedule::rouse(Seconds time, Shake shake) {
    for (const Event* event : holding_) {
        if (event->roused_by != Shake::none && shake >= event->roused_by) {
            Seconds& roused_at = roused_at_[static_cast<std::size_t>(event - events_.data())];
            roused_at = std::min(roused_at, time + waking_s);
            next_change_ = std::min(next_change_, roused_at);
        }
    }
}

void Schedule::select(Seconds time) {
    holding_.clear();
    by_kind_ = {};
    next_change_ = forever;
    for (std::size_t index = 0; index < events_.size(); ++index) {
        const Event& event = events_[index];
        const Seconds end = std::min(event.at + event.duration, roused_at_[index]);
        if (time < event.at) {
            next_change_ = std::min(next_change_, event.at);
        } else if (time < end) {
            next_change_ = std::min(next_change_, end);
            holding_.push_back(&event);
            by_kind_[static_cast<std::size_t>(event.kind)] = &event;
        }
    }
}

}  // namespace bedwatch::sim

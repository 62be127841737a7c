#pragma once

#include "daemon/station/ward/memory.hpp"

namespace bedwatch::station {

/// One boot of a hub, and the alarm that the station holds for it from the boot before.
class HubRun {
public:
    HubRun(Report report, Seconds now);
    /// From before the station restarted. Its silence counts from `now`.
    HubRun(const RunMemory& memory, Seconds now);
    RunMemory memory() const;

    void take(Report report, Seconds now);

    /// This run is `earlier` restarted. A hub that has forgotten its alarm has not thereby seen the sleeper recover.
    void carry_on_from(const HubRun& earlier, Seconds lost_after_s);

    /// The graver of what the hub says and what is held.
    State state() const { return held_ ? held_->state : report_.state; }
    std::vector<ListedAlarm> alarms() const;
    bool held() const { return held_.has_value(); }
    /// It is known only from memory, and has not been heard since.
    bool recalled() const { return recalled_; }

    const Report& report() const { return report_; }
    Seconds first_heard() const { return first_heard_; }
    Seconds heard() const { return heard_; }

private:
    struct Held {
        State state;
        std::vector<ListedAlarm> alarms;
        std::optional<Seconds> well_since;
    };
    void review();
    bool has_recovered();

    Report report_;
    Seconds first_heard_;
    Seconds heard_;
    bool recalled_ = false;
    std::optional<Held> held_;
    /// Equipment alarms of the run before, which this one has not yet had the time to raise again.
    std::vector<ListedAlarm> unchecked_;
    /// Since when, over this run and earlier ones, the hub has neither found the sleeper nor sounded.
    std::optional<Seconds> starting_since_;
    std::optional<Seconds> ok_since_;
    int brief_runs_ = 0;  ///< in a row before this one, that ended soon after their OK
    bool restarted_while_starting_ = false;
};

}  // namespace bedwatch::station

#pragma once

#include "daemon/station/ward/hub_run.hpp"

namespace bedwatch::station {

/// Two statuses in a row have failed to come.
inline constexpr Seconds stale_after_s = 3;

/// The hubs that report under one bed's name. There should be one: a new boot is taken for a restart,
/// unless the old boot goes on speaking. Then both are watched, and the graver speaks for the bed.
class HubSet {
public:
    explicit HubSet(Seconds lost_after_s) : lost_after_s_(lost_after_s) {}

    /// Before anything is taken.
    void recall(const std::vector<RunMemory>& runs, Seconds now);
    /// Empty for one hub with no alarm, whose next status tells all.
    std::vector<RunMemory> memory() const;

    /// For a status that counts.
    void take(Report report, Seconds now);
    void take_offline();

    /// Lets go of the runs that a restart has replaced. True if there was one.
    bool retire(Seconds now);
    /// Lets go of the lost hubs, if another of the name is still heard. True if there was one.
    bool dismiss_lost(Seconds now);

    /// True when the station should now show this boot that it is heard.
    bool start_answer(const std::string& boot, Seconds now);

    struct View {
        std::size_t lead = 0;        ///< the run that speaks for the bed
        std::optional<State> state;  ///< empty while LOST
        bool overdue = false;        ///< a hub is silent, and past the grace that it gets to report in
        std::optional<State>
            awaited_in;  ///< overdue only because it left while sounding in this state, as in a restart
        bool stale = true;
        bool paused = false;
        bool clash = false;
        bool operator==(const View&) const = default;
    };
    /// Not for an empty set.
    View view(Seconds now) const;
    const HubRun& run(std::size_t index) const { return members_.at(index).run; }
    bool empty() const { return members_.empty(); }
    bool any_heard() const;

    /// Those of every run that has been heard, the gravest run's first.
    std::vector<ListedAlarm> alarms(const View& view) const;
    bool all_in_standby() const;
    std::uint64_t disarmings() const { return disarmings_; }

private:
    struct Member {
        HubRun run;
        bool returned = false;  ///< it was taken for replaced, and then spoke again
        bool has_replaced = false;
        bool namesake = false;  ///< it has been heard side by side with another
        bool offline = false;
        Seconds answered = never;
    };
    View view_of(const Member& member, Seconds now) const;
    bool replace_one(Member& successor, Seconds now);
    void remove(const Member& member);

    Seconds lost_after_s_;
    std::vector<Member> members_;  ///< in the order in which they were first heard
    std::vector<std::string> removed_boots_;
    std::uint64_t disarmings_ = 0;
};

}  // namespace bedwatch::station

#pragma once

#include <vector>

#include "daemon/history/night.hpp"

namespace bedwatch::history {

struct Interval {
    Seconds start = 0;
    Seconds end = 0;

    Seconds length_s() const { return end - start; }
};

/// What counts as a pause, and as periodic breathing, at one age.
struct PauseRules {
    Seconds shortest_s;          ///< from breath to breath
    Seconds shortest_unclear_s;  ///< of one that begins or ends with movement or a hole in the monitoring
    Seconds max_breathing_between_s;
};

PauseRules pause_rules(Profile profile);

/// An alert can run on with no sensor working; as time on record, that is FAULT.
State coverage_of(const Vitals& vitals);

/// Whether breathing was being watched.
bool is_monitored(const Vitals& vitals);

/// Finds the pauses in breathing from each second's time since the last breath.
class PauseFinder {
public:
    explicit PauseFinder(Profile profile) : rules_(pause_rules(profile)) {}

    /// Each returns the pause that has just ended, if one has.
    std::optional<Interval> add(const Vitals& vitals);
    std::optional<Interval> stop();

    /// Runs of three or more pauses with only a little breathing between them.
    const std::vector<Interval>& periodic() const { return periodic_; }

private:
    std::optional<Interval> judge(Seconds end, bool ends_with_breath);

    PauseRules rules_;
    Seconds now_ = 0;
    Seconds quiet_since_ = -never;
    bool began_with_breath_ = false;
    Seconds usual_period_s_ = 0;
    Interval run_{never, never};
    int run_pauses_ = 0;
    std::vector<Interval> periodic_;
};

}  // namespace bedwatch::history

#include "daemon/history/report/pauses.hpp"

#include <algorithm>

namespace bedwatch::history {
namespace {

/// One breath that was too shallow to be seen leaves two periods, and is no pause.
constexpr double min_periods = 2.5;
constexpr int min_pauses_of_periodic = 3;

/// The store keeps the time since a breath to a tenth of a second.
constexpr Seconds same_breath_s = 0.3;

}  // namespace

PauseRules pause_rules(Profile profile) {
    // For infants and children these are the usual 3 s and 20 s; an adult's pause counts from 10 s, and
    // the cycle of Cheyne-Stokes breathing lasts about a minute.
    return profile == Profile::adult ? PauseRules{10, 15, 60} : PauseRules{3, 10, 20};
}

State coverage_of(const Vitals& vitals) {
    return is_alert(vitals.state) && !vitals.signal_quality ? State::fault : vitals.state;
}

bool is_monitored(const Vitals& vitals) { return vitals.state == State::ok || is_alert(coverage_of(vitals)); }

std::optional<Interval> PauseFinder::add(const Vitals& vitals) {
    now_ = vitals.time;
    if (vitals.respiration_rate) {
        usual_period_s_ = 60 / *vitals.respiration_rate;
    }
    // Without a quality, no sensor was delivering: that is missing data, whatever the state still says.
    if (!is_monitored(vitals) || vitals.moving || !vitals.since_breath_s || !vitals.signal_quality) {
        const auto pause = judge(now_ - 1, false);
        quiet_since_ = vitals.since_breath_s ? now_ : -never;
        began_with_breath_ = false;
        return pause;
    }
    const Seconds last_breath = now_ - *vitals.since_breath_s;
    if (quiet_since_ != -never && last_breath < quiet_since_ + same_breath_s) {
        // A breath that the pipeline has taken back did not end the quiet.
        quiet_since_ = began_with_breath_ ? std::min(quiet_since_, last_breath) : quiet_since_;
        return std::nullopt;
    }
    const auto pause = judge(last_breath, true);
    quiet_since_ = last_breath;
    began_with_breath_ = true;
    return pause;
}

std::optional<Interval> PauseFinder::stop() {
    const auto pause = judge(now_, false);
    quiet_since_ = -never;
    return pause;
}

std::optional<Interval> PauseFinder::judge(Seconds end, bool ends_with_breath) {
    const Interval pause{std::max(quiet_since_, run_.end), end};
    const Seconds shortest_s = began_with_breath_ && ends_with_breath ? rules_.shortest_s : rules_.shortest_unclear_s;
    if (pause.length_s() < std::max(shortest_s, std::min(min_periods * usual_period_s_, rules_.shortest_unclear_s))) {
        return std::nullopt;
    }
    if (pause.start - run_.end > rules_.max_breathing_between_s) {
        run_.start = pause.start;
        run_pauses_ = 0;
    }
    run_.end = pause.end;
    if (++run_pauses_ == min_pauses_of_periodic) {
        periodic_.push_back(run_);
    } else if (run_pauses_ > min_pauses_of_periodic) {
        periodic_.back() = run_;
    }
    return pause;
}

}  // namespace bedwatch::history

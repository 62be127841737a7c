#include "pipeline/bcg/beat_tracker.hpp"

namespace bedwatch::bcg {
namespace {

// A candidate less like a beat than this counts against a chain.
constexpr double break_even_correlation = 0.3;
// An interval this far from the period, as a share, costs half of the most that one can.
constexpr double rhythm_tolerance = 0.23;
// About what one good beat earns, so that plain beats are followed even out of rhythm.
constexpr double off_rhythm_cost = 0.55;
// The share of that cost that holds even when the period is a guess.
constexpr double least_rhythm_trust = 0.3;
// A beat is decided once its rivals within this share of a period have been seen, or this long at most.
constexpr double decision_share = 0.7;
constexpr Seconds longest_decision_s = 0.8;
// No beat comes sooner than this share of the period after another, once the period is sure.
constexpr double refractory_share = 0.5;
// A chain bridges one missed beat freely; further back, only the nearest link is tried.
constexpr double bridged_periods = 2.5;

Seconds refractory_of(const Period& period) { return period.sure ? refractory_share * period.length : 0; }

double rhythm_cost(Seconds interval, const Period& period) {
    const double off = (interval - period.length) / (rhythm_tolerance * std::min(interval, period.length));
    const double trust = period.sure ? 1 : least_rhythm_trust;
    return trust * off_rhythm_cost * off * off / (1 + off * off);
}

}  // namespace

void BeatTracker::restart() {
    links_.clear();
    taken_until_ = never;
}

void BeatTracker::add(const Candidate& candidate, const Period& period) {
    const Seconds refractory = std::max(shortest_, refractory_of(period));
    Link link{.beat = candidate};
    for (std::size_t age = 0; age < links_.size(); ++age) {
        const Link& earlier = links_.back(age);
        const Seconds interval = candidate.time - earlier.beat.time;
        if (interval < refractory) {
            continue;
        }
        if (link.reach > 0 && interval > bridged_periods * period.length) {
            break;
        }
        const double score = earlier.score - rhythm_cost(interval, period);
        if (link.reach == 0 || score > link.score) {
            link.score = score;
            link.reach = age + 1;
        }
    }
    link.score += candidate.correlation - break_even_correlation;
    links_.push(link);
}

std::optional<Candidate> BeatTracker::next_beat(Seconds searched_until, const Period& period) {
    std::optional<std::size_t> best;
    double best_score = 0;
    for (std::size_t age = 0; age < links_.size(); ++age) {
        const Link& link = links_.back(age);
        const Seconds waited = searched_until - link.beat.time;
        if (best && waited > bridged_periods * period.length) {
            break;
        }
        const double score = link.score - (waited > period.length ? rhythm_cost(waited, period) : 0);
        if (!best || score > best_score) {
            best = age;
            best_score = score;
        }
    }
    std::optional<Candidate> oldest_undecided;
    for (std::size_t age = best.value_or(links_.size()); age < links_.size(); age += links_.back(age).reach) {
        if (links_.back(age).beat.time <= taken_until_) {
            break;
        }
        oldest_undecided = links_.back(age).beat;
        if (links_.back(age).reach == 0) {
            break;
        }
    }
    decided_until_ = searched_until - std::min(decision_share * period.length, longest_decision_s);
    if (!oldest_undecided || oldest_undecided->time > decided_until_) {
        return std::nullopt;
    }
    taken_until_ = oldest_undecided->time + std::max(shortest_, refractory_of(period));
    return oldest_undecided;
}

}  // namespace bedwatch::bcg

#include "pipeline/hemodynamics/worn_state.hpp"

namespace bedwatch {
namespace {

/// The planner stops with its trigger channel. This is a little over the longest wait for a window's samples.
constexpr Seconds proposal_lifetime_s = 2;

Duty least_of(const Duty& one, const Duty& other) {
    if (one.mode != other.mode) {
        return one.mode > other.mode ? one : other;
    }
    return {one.mode, std::max(one.from, other.from), std::min(one.to, other.to)};
}

}  // namespace

void WornState::advance(Seconds now) {
    if (proposal_) {
        proposed_at_ = now;
    }
    const PowerPlan next = proposal_.value_or(now - proposed_at_ < proposal_lifetime_s ? plan_ : PowerPlan{});
    proposal_.reset();
    if (next != plan_) {
        replaced_.push({plan_, now});
        plan_ = next;
    }
    assured_ = plan_;
    for (std::size_t age = 0; age < replaced_.size() && now - replaced_.back(age).at < plan_lifetime_s; ++age) {
        assured_.bcg = least_of(assured_.bcg, replaced_.back(age).plan.bcg);
        assured_.ppg = least_of(assured_.ppg, replaced_.back(age).plan.ppg);
    }
}

}  // namespace bedwatch

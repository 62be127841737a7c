#include "pipeline/fusion/rate_agreement.hpp"

#include <cmath>

namespace bedwatch::fusion {
namespace {

/// Longer than two sound sensors take to agree again after the pace changes.
constexpr Seconds out_of_step_s = 8;

/// Two sensors on one chest give rates at least this near, as a share.
constexpr float same_pace = 0.15F;

/// The leader's movement is this old by the time that it is reported.
constexpr Seconds movement_lag_s = 2;

}  // namespace

void RateAgreement::judge(Seconds now, const RhythmReport* leader, std::span<SourceInput> inputs) {
    if (std::ranges::find(inputs, leader, &SourceInput::report) == inputs.end()) {
        return;
    }
    for (SourceInput& input : inputs) {
        Seconds& disagreement_s = disagreement_of(input.report);
        if (input.report == leader || now - leader->last_movement < movement_lag_s) {
            // The sleeper may have rolled onto a pad that felt nothing before.
            disagreement_s = 0;
        } else if (leader->per_minute) {
            const float difference = std::abs(input.report->per_minute.value_or(0) - *leader->per_minute);
            disagreement_s += difference <= same_pace * *leader->per_minute ? -step_s : step_s;
            disagreement_s = std::clamp(disagreement_s, 0.0, 3 * out_of_step_s);
        }
        input.gives_signs &= disagreement_s < out_of_step_s;
    }
}

Seconds& RateAgreement::disagreement_of(const RhythmReport* report) {
    if (Record* found = std::ranges::find(records_, report, &Record::report); found != records_.end()) {
        return found->disagreement_s;
    }
    records_.push_back({report, 0});
    return records_[records_.size() - 1].disagreement_s;
}

}  // namespace bedwatch::fusion

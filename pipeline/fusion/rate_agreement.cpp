#include "pipeline/fusion/rate_agreement.hpp"

#include <cmath>
#include <utility>

namespace bedwatch::fusion {
namespace {

/// Longer than two sound sensors take to agree again after the pace changes.
constexpr Seconds out_of_step_s = 8;

/// Two sensors on one chest give rates at least this near, as a share.
constexpr float same_pace = 0.15F;

/// The leader's movement is this old by the time that it is reported.
constexpr Seconds movement_lag_s = 2;

}  // namespace

void RateAgreement::update(Seconds now, const RhythmReport* leader, std::span<const SourceInput> inputs) {
    if (leader == nullptr || std::ranges::find(inputs, leader, &SourceInput::report) == inputs.end()) {
        return;
    }
    for (const SourceInput& input : inputs) {
        if (input.report == nullptr) {
            continue;
        }
        Record& record = record_of(input.report);
        Seconds& disagreement_s = record.disagreement_s;
        if (input.report == leader || now - leader->last_movement < movement_lag_s) {
            // The sleeper may have rolled onto a pad that felt nothing before.
            disagreement_s = 0;
        } else if (leader->per_minute) {
            const float difference = std::abs(input.report->per_minute.value_or(0) - *leader->per_minute);
            disagreement_s += difference <= same_pace * *leader->per_minute ? -step_s : step_s;
            disagreement_s = std::clamp(disagreement_s, 0.0, 3 * out_of_step_s);
        }
        if (const Seconds newest = input.report->last_event(); std::exchange(record.last_event, newest) < newest) {
            record.out_of_step_then = disagreement_s >= out_of_step_s;
        }
        if (disagreement_s >= out_of_step_s && input.report->following()) {
            input.state->reason = SourceReason::out_of_step;
        }
    }
}

bool RateAgreement::last_heard_out_of_step(const RhythmReport* report) const {
    const Record* found = std::ranges::find(records_, report, &Record::report);
    return found != records_.end() && found->out_of_step_then;
}

RateAgreement::Record& RateAgreement::record_of(const RhythmReport* report) {
    if (Record* found = std::ranges::find(records_, report, &Record::report); found != records_.end()) {
        return *found;
    }
    records_.push_back({report});
    return records_[records_.size() - 1];
}

}  // namespace bedwatch::fusion

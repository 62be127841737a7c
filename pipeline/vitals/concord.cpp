#include "pipeline/vitals/concord.hpp"

#include <cmath>

namespace bedwatch::vitals {
namespace {

/// Longer than two sound sensors take to agree again after the pace changes.
constexpr Seconds out_of_step_s = 8;

/// Two sensors on one chest give rates at least this near, as a share.
constexpr float same_pace = 0.15F;

/// The leader's movement is this old by the time that it is reported.
constexpr Seconds movement_lag_s = 2;

}  // namespace

void Concord::judge(Seconds now, const RhythmReport* leader, std::span<Witness> witnesses) {
    if (std::ranges::find(witnesses, leader, &Witness::report) == witnesses.end()) {
        return;
    }
    for (Witness& witness : witnesses) {
        Seconds& discord_s = discord_of(witness.report);
        if (witness.report == leader || now - leader->last_movement < movement_lag_s) {
            // The sleeper may have rolled onto a pad that felt nothing before.
            discord_s = 0;
        } else if (leader->per_minute) {
            const float difference = std::abs(witness.report->per_minute.value_or(0) - *leader->per_minute);
            discord_s += difference <= same_pace * *leader->per_minute ? -step_s : step_s;
            discord_s = std::clamp(discord_s, 0.0, 3 * out_of_step_s);
        }
        witness.gives_signs &= discord_s < out_of_step_s;
    }
}

Seconds& Concord::discord_of(const RhythmReport* report) {
    if (Record* found = std::ranges::find(records_, report, &Record::report); found != records_.end()) {
        return found->discord_s;
    }
    records_.push_back({report, 0});
    return records_[records_.size() - 1].discord_s;
}

}  // namespace bedwatch::vitals

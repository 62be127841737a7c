#include "pipeline/types/source_status.hpp"

#include <algorithm>
#include <array>
#include <functional>

namespace bedwatch {
namespace {

struct ReasonRow {
    SourceReason reason;
    std::string_view name;
    SourceStatus status;
};

constexpr std::array<ReasonRow, static_cast<std::size_t>(SourceReason::rhythm) + 1> reason_rows{{
    {SourceReason::no_data, "no_data", SourceStatus::failed},
    {SourceReason::flat, "flat", SourceStatus::failed},
    {SourceReason::railed, "railed", SourceStatus::failed},
    {SourceReason::hum, "hum", SourceStatus::failed},
    {SourceReason::out_of_step, "out_of_step", SourceStatus::rejected},
    {SourceReason::no_modulation, "no_modulation", SourceStatus::rejected},
    {SourceReason::outweighed, "outweighed", SourceStatus::backup},
    {SourceReason::direct_sensor, "direct_sensor", SourceStatus::backup},
    {SourceReason::starting, "starting", SourceStatus::obscured},
    {SourceReason::powered_off, "powered_off", SourceStatus::obscured},
    {SourceReason::samples_missing, "samples_missing", SourceStatus::obscured},
    {SourceReason::lead_suspect, "lead_suspect", SourceStatus::obscured},
    {SourceReason::own_alarm, "own_alarm", SourceStatus::obscured},
    {SourceReason::rocking, "rocking", SourceStatus::obscured},
    {SourceReason::no_rhythm, "no_rhythm", SourceStatus::searching},
    {SourceReason::too_small, "too_small", SourceStatus::searching},
    {SourceReason::weak, "weak", SourceStatus::searching},
    {SourceReason::noise, "noise", SourceStatus::searching},
    {SourceReason::silence, "silence", SourceStatus::following},
    {SourceReason::rhythm, "rhythm", SourceStatus::following},
}};

static_assert(std::ranges::adjacent_find(reason_rows, std::greater_equal(), &ReasonRow::reason) == reason_rows.end(),
              "each row stands at the index of its reason");

}  // namespace

SourceStatus status_for(SourceReason reason) { return reason_rows[static_cast<std::size_t>(reason)].status; }

std::string_view name(SourceReason reason) { return reason_rows[static_cast<std::size_t>(reason)].name; }

}  // namespace bedwatch

#include "pipeline/respiration/breath_rate.hpp"

#include <cmath>

#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::respiration {
namespace {

/// With the breath that straddles its start, this makes half a minute.
constexpr Seconds rate_window_s = 27;

}  // namespace

std::optional<BreathRate> breath_rate(const HalfCycles& halves, Seconds now, Seconds longest_s) {
    const auto length_at = [&](std::size_t age) -> Seconds {
        const bool whole = age + 2 < halves.size() && halves.back(age).linked && halves.back(age + 1).linked;
        return whole ? halves.back(age).onset - halves.back(age + 2).onset : 0;
    };
    longest_s *= dsp::rate_slack;
    int lengths = 0;
    int long_ones = 0;
    int changes = 0;
    Seconds total = 0;
    Seconds left_out = 0;
    Seconds change = 0;
    for (std::size_t age = 0; age < halves.size(); ++age) {
        // Each half cycle ends one breath, so the fewest are two whole ones. Slow ones are looked for twice as far
        // back.
        if (now - halves.back(age).onset > (lengths < dsp::fewest_cycles ? 2 : 1) * rate_window_s) {
            break;
        }
        if (const Seconds length = length_at(age); length > longest_s) {
            // The breaths from before a pause say nothing of those after it.
            if (lengths == 0) {
                return std::nullopt;
            }
            left_out += length;
            ++long_ones;
        } else if (length > 0) {
            total += length;
            ++lengths;
            if (const Seconds before = length_at(age + 2); before > 0 && before <= longest_s) {
                change += std::abs(length - before);
                ++changes;
            }
        }
    }
    if (lengths < dsp::fewest_cycles || (long_ones > dsp::fewest_cycles && left_out > total)) {
        return std::nullopt;
    }
    const Seconds period = total / lengths;
    return BreathRate{period, static_cast<float>(change / std::max(changes, 1) / period)};
}

}  // namespace bedwatch::respiration

#include "pipeline/vitals/breath/breath_rate.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::vitals::breath {
namespace {

constexpr Seconds rate_window_s = 30;
/// Two breaths, the fewest that give a rate.
constexpr std::size_t fewest_intervals = 4;

/// A repeat weaker than this is chance.
constexpr float least_repeat = 0.25F;
/// Beyond this period so few cycles are remembered that chance repeats grow stronger.
constexpr Seconds long_period_s = 6;
/// How much better the trace must repeat at another period than at the counted one to overrule the count.
constexpr float overrule_margin = 0.1F;
/// In and out, and at most one more bump.
constexpr double most_bumps = 3.3;
/// Periods this close are the same rhythm.
constexpr double same_period = 0.06;

/// The mean change in length from one breath to the next, as a share of it. Quiet sleep is under 0.15.
constexpr float irregular_change = 0.3F;
/// Random strokes change by about this much.
constexpr float chaotic_change = 0.5F;

struct Count {
    Seconds period = 0;
    float change = 0;
    float size_change = 0;
};

std::optional<Count> count_strokes(const Strokes& strokes, Seconds now) {
    std::size_t intervals = 0;
    std::size_t changes = 0;
    std::size_t run = 0;
    Seconds total = 0;
    Seconds change = 0;
    float size_change = 0;
    const auto onset = [&](std::size_t age) { return strokes.back(age).onset; };
    for (std::size_t age = 0; age + 1 < strokes.size(); ++age) {
        const Seconds reach = intervals < fewest_intervals ? 2 * rate_window_s : rate_window_s;
        if (now - onset(age) > reach && intervals % 2 == 0) {
            break;
        }
        run = strokes.back(age).linked && now - onset(age) < 2 * rate_window_s ? run + 1 : 0;
        if (run > 0) {
            total += onset(age) - onset(age + 1);
            ++intervals;
        }
        if (run >= 4) {
            change += std::abs(onset(age - 3) - 2 * onset(age - 1) + onset(age + 1));
            const float later = strokes.back(age - 1).size;
            const float earlier = strokes.back(age + 1).size;
            size_change += std::abs(later - earlier) / std::max(later, earlier);
            ++changes;
        }
    }
    if (intervals < fewest_intervals || changes == 0) {
        return std::nullopt;
    }
    const Seconds period = 2 * total / static_cast<double>(intervals);
    return Count{period, static_cast<float>(change / static_cast<double>(changes) / period),
                 size_change / static_cast<float>(changes)};
}

}  // namespace

std::optional<BreathRate> breath_rate(const Strokes& strokes, const Repetition& repetition, Repetition::Period repeat,
                                      const BreathBand& band, Seconds now) {
    const std::optional<Count> count = count_strokes(strokes, now);
    if (!count) {
        return std::nullopt;
    }
    const float counted_repeat = repetition.strength_near(count->period);
    const bool agree = std::abs(repeat.length / count->period - 1) < same_period;
    if (band.on_bed && !agree && repeat.strength > least_repeat * std::max(1.0, repeat.length / long_period_s) &&
        repeat.length < most_bumps * count->period && repeat.strength > counted_repeat + overrule_margin &&
        count->size_change + 0.5F * count->change > band.natural_unevenness) {
        return BreathRate{repeat.length, repeat.strength, false};
    }
    const float evenness = dsp::ramp(count->change, chaotic_change, 0);
    return BreathRate{count->period, std::max(evenness, agree ? repeat.strength : 0), count->change > irregular_change};
}

}  // namespace bedwatch::vitals::breath

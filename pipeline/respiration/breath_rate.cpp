#include "pipeline/respiration/breath_rate.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

/// With the breath that straddles its start, this makes half a minute.
constexpr Seconds rate_window_s = 28;
/// Two breaths, the fewest that give a rate.
constexpr std::size_t fewest_intervals = 4;

/// A repeat weaker than this is chance.
constexpr float least_repeat = 0.25F;
/// Beyond this period so few cycles are remembered that chance repeats grow stronger.
constexpr Seconds long_period_s = 6;
/// How much better the trace must repeat at another period than at the counted one to overrule the count.
constexpr float overrule_margin = 0.1F;
/// The same, when the strokes are even enough to be whole breaths, and the strength that it then needs.
constexpr float outright_margin = 0.3F;
constexpr float outright_repeat = 0.65F;
/// In and out, and at most one more bump.
constexpr double most_bumps = 3.3;
/// Periods this close are the same rhythm.
constexpr double same_period = 0.06;

/// Random strokes change in length by about this share.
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

bool overrules(Autocorrelation::Period repeat, float counted_strength, const Count& count, const BreathBand& band,
               Seconds last_period) {
    const bool real = repeat.strength > least_repeat * std::max(1.0, repeat.length / long_period_s) &&
                      repeat.length < most_bumps * count.period;
    const bool bumpy = count.size_change + count.change / 2 > band.natural_unevenness;
    const float gain = repeat.strength - counted_strength;
    // A count that has doubled while the trace repeats as before has begun to count a bump.
    const bool doubled =
        std::abs(last_period / repeat.length - 1) < 2 * same_period && repeat.length > 1.5 * count.period;
    return real && (bumpy ? gain > overrule_margin
                          : gain > (doubled ? overrule_margin : outright_margin) && repeat.strength > outright_repeat);
}

}  // namespace

std::optional<BreathRate> breath_rate(const Strokes& strokes, const Autocorrelation& repetition,
                                      Autocorrelation::Period repeat, const BreathBand& band, Seconds now,
                                      Seconds last_period) {
    const std::optional<Count> count = count_strokes(strokes, now);
    if (!count) {
        return std::nullopt;
    }
    const bool agree = std::abs(repeat.length / count->period - 1) < same_period;
    // Second bumps make the strokes uneven, so breathing is only as uneven as its failure to repeat.
    const float change = std::min(count->change, chaotic_change * (1 - repeat.strength));
    if (band.on_bed && !agree &&
        overrules(repeat, repetition.strength_near(count->period), *count, band, last_period)) {
        return BreathRate{repeat.length, repeat.strength, change};
    }
    const float evenness = dsp::ramp(count->change, chaotic_change, 0);
    return BreathRate{count->period, std::max(evenness, agree ? repeat.strength : 0), change};
}

}  // namespace bedwatch::respiration

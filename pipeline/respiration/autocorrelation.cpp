#include "pipeline/respiration/autocorrelation.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

/// The memory of the correlation, whose mean age is then that of a 30 s window.
constexpr float repeat_memory_s = 15;
/// The trace is levelled over this time, so that one sigh does not outweigh ten breaths.
constexpr float level_memory_s = 4;
/// What a period must gain over one half as long: a rhythm also repeats after two breaths.
constexpr float octave_cost = 0.1F;
constexpr double near_share = 0.03;
/// Too small to matter, and keeps decaying sums out of the slow denormal numbers.
constexpr float negligible = 1e-12F;

}  // namespace

Autocorrelation::Autocorrelation(const BreathBand& band)
    : shortest_(std::max<std::size_t>(2, trace_samples(band.period_s.low * 0.9))),
      longest_(std::max(shortest_, trace_samples(band.period_s.high * 1.1))),
      samples_(longest_ + 2),
      energies_(longest_ + 2),
      products_(longest_ + 2) {
    restart();
}

void Autocorrelation::restart() {
    std::ranges::fill(products_, 0.0F);
    samples_.fill_with_zeros();
    energies_.fill_with_zeros();
    power_ = 0;
}

void Autocorrelation::push(float centred) {
    constexpr auto level_gain = static_cast<float>(1 / (level_memory_s * trace_rate_hz));
    constexpr auto keep = static_cast<float>(1 - 1 / (repeat_memory_s * trace_rate_hz));
    if (centred != 0) {
        power_ += level_gain * (centred * centred - power_);
    }
    const float sample = power_ > 0 ? std::clamp(centred / std::sqrt(power_), -2.0F, 2.0F) : 0;
    samples_.push(sample);
    const float* past = samples_.last(products_.size()).data();
    for (std::size_t index = 0; index < products_.size(); ++index) {
        products_[index] = keep * products_[index] + (sample * past[index] + negligible);
    }
    energies_.push(products_.back());
}

float Autocorrelation::strength_at(std::size_t lag) const {
    const std::size_t index = products_.size() - 1 - lag;
    // The 1 is one sample's worth, against a perfect score from next to nothing.
    return 2 * products_[index] / (products_.back() + energies_.last(products_.size())[index] + 1);
}

Autocorrelation::Period Autocorrelation::best() const {
    Period best;
    float best_score = -1;
    float before = strength_at(shortest_ - 1);
    float at = strength_at(shortest_);
    bool dipped = false;
    for (std::size_t lag = 1; lag < shortest_; ++lag) {
        dipped = dipped || products_[products_.size() - 1 - lag] < 0;
    }
    for (std::size_t lag = shortest_; lag <= longest_; ++lag) {
        const float after = strength_at(lag + 1);
        dipped = dipped || at < 0;
        if (dipped && at > 0 && at >= before && at > after) {
            const float offset = dsp::peak_offset(before, at, after);
            const float strength = at + (after - before) * offset / 4;
            const float score = strength - octave_cost * std::log2(static_cast<float>(lag));
            if (score > best_score) {
                best_score = score;
                best = {(static_cast<double>(lag) + offset) / trace_rate_hz, strength};
            }
        }
        before = at;
        at = after;
    }
    return best;
}

float Autocorrelation::strength_near(Seconds length) const {
    float strongest = -1;
    const std::size_t last = std::min(longest_, trace_samples(length * (1 + near_share)));
    for (std::size_t lag = trace_samples(length * (1 - near_share)); lag <= last; ++lag) {
        strongest = std::max(strongest, strength_at(lag));
    }
    return strongest;
}

}  // namespace bedwatch::respiration

#include "pipeline/hemodynamics/beat_correlator.hpp"

#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::hemodynamics {
namespace {

/// What is left of a beat's weight after the next: a memory of eight beats.
constexpr float beat_retention = 0.875F;

/// Six beats: fewer give no fair measure of the noise.
constexpr float least_lag_weight = 4.2F;

/// The peak against the scatter of single beats. Noise alone reaches about 0.8.
constexpr float least_peak_to_noise = 1.5F;

/// Lags on each side of the peak over which that scatter is measured.
constexpr std::size_t noise_lags = 4;

Seconds lag_at(double index) { return BeatCorrelator::all_lags.low + index / FeatureTrace::rate_hz; }

}  // namespace

bool BeatCorrelator::Lag::known() const { return weight >= least_lag_weight; }

bool BeatCorrelator::add(const FeatureTrace& trace, Seconds beat, Range lags) {
    for (std::size_t index = 0; index < lag_count; ++index) {
        Lag& lag = lags_[index];
        const Seconds delay = lag_at(static_cast<double>(index));
        const float value = lags.contains(delay) ? trace.at(beat + delay) : missing_sample;
        lag = {lag.weight * beat_retention, lag.sum * beat_retention, lag.sum_of_squares * beat_retention};
        if (!std::isnan(value)) {
            lag = {lag.weight + 1, lag.sum + value, lag.sum_of_squares + value * value};
        } else if (lag.weight < 0.01F) {
            lag = {};
        }
    }
    peak_ = find_peak();
    return peak_ && lags.contains(peak_->delay) &&
           polarity_ * trace.at(beat + peak_->delay) > dsp::least_cycle_share * peak_->height;
}

std::optional<std::size_t> BeatCorrelator::highest(float polarity) const {
    std::optional<std::size_t> best;
    for (std::size_t index = 0; index < lag_count; ++index) {
        if (lags_[index].known() && (!best || polarity * lags_[index].mean() > polarity * lags_[*best].mean())) {
            best = index;
        }
    }
    return best;
}

std::optional<BeatCorrelator::Peak> BeatCorrelator::find_peak() {
    const std::optional<std::size_t> top = highest(1);
    const std::optional<std::size_t> bottom = highest(-1);
    if (!top || !bottom) {
        return std::nullopt;
    }
    const float up = lags_[*top].mean() * (polarity_ > 0 ? dsp::takeover_ratio : 1);
    const float down = -lags_[*bottom].mean() * (polarity_ < 0 ? dsp::takeover_ratio : 1);
    const float polarity = up >= down ? 1 : -1;
    const std::size_t at = up >= down ? *top : *bottom;
    if (at == 0 || at + 1 == lag_count || !lags_[at - 1].known() || !lags_[at + 1].known()) {
        return std::nullopt;
    }

    float variance = 0;
    float count = 0;
    for (std::size_t index = at - std::min(at, noise_lags); index <= std::min(at + noise_lags, lag_count - 1);
         ++index) {
        if (lags_[index].known()) {
            variance += lags_[index].variance();
            count += 1;
        }
    }
    const float before = polarity * lags_[at - 1].mean();
    const float height = polarity * lags_[at].mean();
    const float after = polarity * lags_[at + 1].mean();
    const float offset = dsp::peak_offset(before, height, after);
    const Seconds delay = lag_at(static_cast<double>(at) + offset);
    if (height <= least_peak_to_noise * std::sqrt(variance / count) || delay <= 0) {
        return std::nullopt;
    }
    polarity_ = polarity;
    return Peak{delay, height + (after - before) * offset / 4};
}

}  // namespace bedwatch::hemodynamics

#include "pipeline/ecg_ppg/beat_features.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::ecg_ppg {
namespace {

// Where a beat falls between two samples changes its measures by up to these, and in a steady
// heart does so rhythmically. Breathing changes them several times as much.
constexpr float finest_size_share = 0.006F;
constexpr float finest_interval_s = 0.0005F;

}  // namespace

Features finest_change(const Features& features) {
    const auto [baseline, size, steepness, interval] = features;
    return {finest_size_share * size, finest_size_share * size, finest_size_share * steepness, finest_interval_s};
}

void BeatFeatures::take(const Block& block, bool spoilt) {
    if (samples_.empty()) {
        for (dsp::Biquad& filter : smooth_) {
            filter.settle(block.samples.front());
        }
    }
    for (const float sample : block.samples) {
        samples_.push(smooth_[1](smooth_[0](sample)));
    }
    newest_ = block.start + step_s - 1 / rate_hz;
    if (spoilt) {
        spoilt_until_ = newest_;
    }
}

std::optional<Features> BeatFeatures::measure(Seconds previous, Seconds beat) const {
    const Seconds oldest = newest_ - (static_cast<double>(samples_.size()) - 2) / rate_hz;
    if (previous - reach_s <= std::max(oldest, spoilt_until_) || !covers(beat)) {
        return std::nullopt;
    }
    // The mean of exactly one interval holds nothing of the beat itself.
    const double from = age_of(beat - reach_s);
    const double to = age_of(previous - reach_s);
    double baseline = 0;
    for (auto age = static_cast<std::size_t>(from); static_cast<double>(age) < to; ++age) {
        const auto start = static_cast<double>(age);
        baseline += samples_.back(age) * (std::min(start + 1, to) - std::max(start, from)) / (to - from);
    }

    double weights = 0;
    double sum = 0;
    double squares = 0;
    double slope_squares = 0;
    for (auto age = static_cast<std::size_t>(std::ceil(age_of(beat + reach_s))); static_cast<double>(age) < from;
         ++age) {
        const double weight = dsp::hann((static_cast<double>(age) - age_of(beat)) / (reach_s * rate_hz));
        const double value = samples_.back(age) - baseline;
        const double slope = samples_.back(age) - samples_.back(age + 1);
        weights += weight;
        sum += weight * value;
        squares += weight * value * value;
        slope_squares += weight * slope * slope;
    }
    const double size = std::sqrt(std::max(0.0, squares - sum * sum / weights) / weights);
    return Features{static_cast<float>(baseline), static_cast<float>(size),
                    static_cast<float>(std::sqrt(slope_squares / weights)), static_cast<float>(beat - previous)};
}

}  // namespace bedwatch::ecg_ppg

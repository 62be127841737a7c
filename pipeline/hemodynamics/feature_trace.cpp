#include "pipeline/hemodynamics/feature_trace.hpp"

#include <cmath>

namespace bedwatch::hemodynamics {
namespace {

/// Each is a smoothing by 1-2-1 and then a difference: for a crest, against the mean 30 ms to each side; for a
/// slope, across 40 ms.
using FeatureTaps = std::array<float, 9>;
constexpr FeatureTaps crest_taps{-0.125F, -0.25F, -0.125F, 0.25F, 0.5F, 0.25F, -0.125F, -0.25F, -0.125F};
constexpr FeatureTaps slope_taps{0, 0.25F, 0.5F, 0.25F, 0, -0.25F, -0.5F, -0.25F, 0};
constexpr double taps_delay = 4;

}  // namespace

void FeatureTrace::push(const Block& block, std::span<const Block> axes, bool usable) {
    const FeatureTaps& taps = feature_ == Feature::crest ? crest_taps : slope_taps;
    for (std::size_t index = 0; index < block.samples.size(); ++index) {
        dsp::MotionCanceller::Acceleration acceleration{};
        for (std::size_t axis = 0; axis < axes.size(); ++axis) {
            acceleration[axis] = axes[axis].samples[index];
        }
        const float clean = canceller_.process(block.samples[index], acceleration);
        samples_.push(usable ? clean : missing_sample);
        float sum = 0;
        for (std::size_t age = 0; age < taps.size(); ++age) {
            sum += taps[age] * samples_.back(age);
        }
        trace_.push(sum);
    }
    newest_ = block.start + step_s - (1 + taps_delay) / rate_hz;
}

float FeatureTrace::at(Seconds time) const {
    const double age = (newest_ - time) * rate_hz;
    if (!(age >= 0 && age + 1 < static_cast<double>(trace_.size()))) {
        return missing_sample;
    }
    const auto whole = static_cast<std::size_t>(age);
    return std::lerp(trace_.back(whole), trace_.back(whole + 1), static_cast<float>(age - std::floor(age)));
}

}  // namespace bedwatch::hemodynamics

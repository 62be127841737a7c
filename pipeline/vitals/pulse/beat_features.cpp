#include "pipeline/vitals/pulse/beat_features.hpp"

#include <cmath>

namespace bedwatch::vitals::pulse {

void BeatFeatures::take(const Block& block, bool spoilt) {
    for (const float sample : block.samples) {
        samples_.push(sample);
    }
    newest_ = block.start + step_s - 1 / rate_hz;
    if (spoilt) {
        spoilt_until_ = newest_;
    }
}

std::optional<Features> BeatFeatures::measure(Seconds previous, Seconds beat) const {
    const Seconds oldest = newest_ - (static_cast<double>(samples_.size()) - 2) / rate_hz;
    if (std::min(previous, beat - 2 * reach_s) <= std::max(oldest, spoilt_until_) || !covers(beat)) {
        return std::nullopt;
    }
    // The mean of exactly one interval holds nothing of the beat itself.
    const int points = static_cast<int>((beat - previous) * rate_hz) + 1;
    double baseline = 0;
    for (int point = 0; point < points; ++point) {
        baseline += at(std::lerp(previous, beat, (point + 0.5) / points)) / static_cast<double>(points);
    }

    constexpr int reach = static_cast<int>(reach_s * rate_hz);
    double sum = 0;
    double squares = 0;
    double slope_squares = 0;
    for (int offset = -reach; offset <= reach; ++offset) {
        const double value = at(beat + offset / rate_hz) - baseline;
        const double slope = value - (at(beat + (offset - 1) / rate_hz) - baseline);
        sum += value;
        squares += value * value;
        slope_squares += slope * slope;
    }
    const double size = std::sqrt(std::max(0.0, squares - sum * sum / (2 * reach + 1)));
    return Features{static_cast<float>(baseline), static_cast<float>(size),
                    static_cast<float>(std::sqrt(slope_squares)), static_cast<float>(beat - previous)};
}

float BeatFeatures::at(Seconds time) const {
    const double age = std::max(0.0, (newest_ - time) * rate_hz);
    const auto whole = static_cast<std::size_t>(age);
    return std::lerp(samples_.back(whole), samples_.back(whole + 1), static_cast<float>(age - std::floor(age)));
}

}  // namespace bedwatch::vitals::pulse

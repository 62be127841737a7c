#include "pipeline/input/hum_detector.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::input {
namespace {

/// Of a step's variance; hum clipped to a square wave still has 81% in its fundamental.
constexpr float hum_share = 0.75F;

/// Of the hum's amplitude: slow changes smaller than this are leakage, not breathing.
constexpr float slow_share = 0.05F;

/// Heartbeats under the hum show as steps with this share of its power, and this many times the quietest step's.
constexpr float beat_share = 0.01F;
constexpr float beat_contrast = 5;

/// In power. A floating input is a far better aerial than a connected one.
constexpr float hum_rise = 4;

}  // namespace

HumDetector::HumDetector(double rate_hz, Seconds step_s)
    : length_(static_cast<std::size_t>(rate_hz * step_s)), centred_(length_, 1) {
    for (const double hz : {50.0, 60.0}) {
        for (const double phase : {0.0, std::numbers::pi / 2}) {
            for (std::size_t index = 0; index < length_; ++index) {
                tones_.push_back(static_cast<float>(
                    std::cos(2 * std::numbers::pi * hz * static_cast<double>(index) / rate_hz - phase)));
            }
        }
    }
}

void HumDetector::inspect(std::span<const float> samples) {
    const std::size_t count = std::min(samples.size(), length_);
    if (2 * count < length_) {
        return;
    }
    std::fill_n(centred_.begin(), count, 1 / static_cast<float>(count));
    const float mean = dsp::dot(samples.data(), centred_.data(), count);
    std::transform(samples.data(), samples.data() + count, centred_.begin(),
                   [mean](float sample) { return sample - mean; });
    const auto along = [&](const float* other) {
        return dsp::dot(centred_.data(), other, count) / static_cast<float>(count);
    };
    float hum_power = 0;
    for (const std::size_t tone : {0U, 2U}) {
        const float cosine = along(&tones_[tone * length_]);
        const float sine = along(&tones_[(tone + 1) * length_]);
        hum_power = std::max(hum_power, 2 * (cosine * cosine + sine * sine));
    }
    const float power = along(centred_.data());
    steps_.push({mean, hum_power, hum_power > 0 ? power / hum_power - 1 : 0, hum_power > hum_share * power});

    if (steps_.size() < window_steps) {
        return;
    }
    const bool nothing_else = only_hum();
    floating_ = nothing_else && suspect();
    if (!nothing_else) {
        // From the oldest step, which dates from before any fault now being confirmed.
        usual_power_ += 0.05F * (steps_.back(steps_.size() - 1).hum_power - usual_power_);
    }
}

bool HumDetector::suspect() const {
    return !steps_.empty() && steps_.back().mostly_hum && steps_.back().hum_power > hum_rise * usual_power_;
}

bool HumDetector::only_hum() const {
    float low = steps_.back().mean;
    float high = low;
    float least_rest = steps_.back().rest;
    float most_rest = least_rest;
    for (std::size_t age = 0; age < steps_.size(); ++age) {
        const Step& step = steps_.back(age);
        if (!step.mostly_hum) {
            return false;
        }
        low = std::min(low, step.mean);
        high = std::max(high, step.mean);
        least_rest = std::min(least_rest, step.rest);
        most_rest = std::max(most_rest, step.rest);
    }
    const bool beats_show = most_rest > beat_share + beat_contrast * std::max(least_rest, 0.0F);
    return !beats_show && (high - low) / 2 < slow_share * std::sqrt(2 * steps_.back().hum_power);
}

}  // namespace bedwatch::input

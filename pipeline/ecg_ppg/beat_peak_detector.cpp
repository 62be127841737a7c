#include "pipeline/ecg_ppg/beat_peak_detector.hpp"

#include <numeric>

#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::ecg_ppg {
namespace {

struct Geometry {
    float shape_reach_s;   ///< a shape covers this much on each side of its landmark
    float search_s;        ///< the landmark lies at most this long before the summit of the strength
    float filter_delay_s;  ///< of the landmark, through the filters of BeatWave
};
constexpr Geometry ecg_geometry{.shape_reach_s = 0.155F, .search_s = 0.11F, .filter_delay_s = 0.0095F};
constexpr Geometry ppg_geometry{.shape_reach_s = 0.25F, .search_s = 0.1F, .filter_delay_s = 0.036F};

const Geometry& geometry_of(Modality modality) { return modality == Modality::ecg ? ecg_geometry : ppg_geometry; }

// Of the shortest interval in the profile's range: 180 ms in an adult, just under the heart's own.
constexpr double refractory_share = 0.6;
// The lower quartile of the strength lies between beats at any rate, and the peaks of Gaussian
// noise stand this far above it.
constexpr float noise_crest = 2.3F;
// Short enough to catch a burst of noise, long enough to hold a whole interval.
constexpr float noise_window_s = 1.5F;

}  // namespace

void normalise(Shape& shape) {
    const float mean = std::accumulate(shape.begin(), shape.end(), 0.0F) / static_cast<float>(shape.size());
    for (float& value : shape) {
        value -= mean;
    }
    const float length = std::sqrt(correlation(shape, shape));
    for (float& value : shape) {
        value = length > 0 ? value / length : 0;
    }
}

float correlation(const Shape& one, const Shape& other) { return dsp::dot(one.data(), other.data(), one.size()); }

BeatPeakDetector::BeatPeakDetector(Modality modality, Range beats_per_minute)
    : modality_(modality),
      rate_hz_(static_cast<float>(working_rate_hz(modality))),
      refractory_(static_cast<std::size_t>(refractory_share * 60 / std::max(beats_per_minute.high, 200.0) * rate_hz_)),
      summit_age_(std::max(refractory_, static_cast<std::size_t>(geometry_of(modality).shape_reach_s * rate_hz_) + 2)) {
}

std::optional<Peak> BeatPeakDetector::process(const WaveSample& sample, Seconds time) {
    wave_.push(sample);
    if (wave_.size() < 3 * summit_age_ || !is_summit()) {
        return std::nullopt;
    }
    return describe(landmark_age(), time);
}

float BeatPeakDetector::noise() const {
    if (modality_ == Modality::ppg) {
        return 0;
    }
    std::array<float, 100> strengths{};
    const auto span = std::min(wave_.size(), static_cast<std::size_t>(noise_window_s * rate_hz_));
    for (std::size_t index = 0; index < strengths.size(); ++index) {
        strengths[index] = wave_.back(index * span / strengths.size()).strength;
    }
    return noise_crest * dsp::quantile(strengths, 0.25F);
}

bool BeatPeakDetector::is_summit() const {
    const float height = wave_.back(summit_age_).strength;
    for (std::size_t away = 1; away <= refractory_; ++away) {
        if (wave_.back(summit_age_ - away).strength > height || wave_.back(summit_age_ + away).strength >= height) {
            return false;
        }
    }
    return true;
}

float BeatPeakDetector::landmark_age() {
    const auto value = [this](std::size_t age) {
        return modality_ == Modality::ecg ? wave_.back(age).clean : wave_.back(age).shape;
    };
    const std::size_t oldest = summit_age_ + static_cast<std::size_t>(geometry_of(modality_).search_s * rate_hz_);
    std::size_t highest = summit_age_;
    std::size_t lowest = summit_age_;
    for (std::size_t age = summit_age_; age <= oldest; ++age) {
        highest = value(age) > value(highest) ? age : highest;
        lowest = value(age) < value(lowest) ? age : lowest;
    }
    bool up = true;
    if (modality_ == Modality::ecg) {
        // The side is sticky, or a complex with equal R and S waves would be dated by each in turn.
        const float baseline = (value(oldest) + value(summit_age_ - refractory_ / 4)) / 2;
        const float above = std::abs(value(highest) - baseline);
        const float below = std::abs(value(lowest) - baseline);
        upright_ += ((above > below ? 1.0F : -1.0F) - upright_) / dsp::cycles_remembered;
        up = upright_ >= 0;
    }
    const std::size_t age = up ? highest : lowest;
    const float sign = up ? 1 : -1;
    return static_cast<float>(age) + dsp::peak_offset(sign * value(age - 1), sign * value(age), sign * value(age + 1));
}

Peak BeatPeakDetector::describe(float age, Seconds now) const {
    const Geometry& geometry = geometry_of(modality_);
    Peak peak{.time = now - age / rate_hz_ - geometry.filter_delay_s, .height = wave_.back(summit_age_).strength};
    const float reach = geometry.shape_reach_s * rate_hz_;
    float low = wave_.back(summit_age_).clean;
    float high = low;
    for (std::size_t index = 0; index < peak.shape.size(); ++index) {
        const float at = age + reach * (1 - 2 * static_cast<float>(index) / static_cast<float>(peak.shape.size() - 1));
        const auto whole = static_cast<std::size_t>(at);
        const WaveSample& sample = wave_.back(whole);
        peak.shape[index] = std::lerp(sample.shape, wave_.back(whole + 1).shape, at - static_cast<float>(whole));
        low = std::min(low, sample.clean);
        high = std::max(high, sample.clean);
    }
    peak.noise = noise();
    peak.swing = high - low;
    normalise(peak.shape);
    return peak;
}

}  // namespace bedwatch::ecg_ppg

#include "pipeline/airflow/voicing.hpp"

#include <functional>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::airflow {
namespace {

constexpr std::size_t voicing_hop = 50;

/// The correlation one pitch period apart that a vowel passes and a breath, even a resonant one, seldom does.
constexpr float pitched_correlation = 0.58F;

/// In a row: longer than the hub's own breath tick.
constexpr int pitched_run = 3;

/// In power. A steady whine is part of the background, and no voice.
constexpr float over_background = 1.6F;

/// For each frame: the background falls within half a second and rises over about a minute.
constexpr float background_fall = 0.1F;
constexpr float background_rise = 1.002F;

/// Talk is pitched a third of the time or more, breathing under a twentieth. The share is over about 2.5 s.
constexpr float talking_share = 0.06F;
constexpr float share_gain = 0.01F;

}  // namespace

void Voicing::push(std::span<const float> samples) {
    if (!background_) {
        high_pass_.settle(samples.front());
    }
    for (; samples.size() >= voicing_hop; samples = samples.subspan(voicing_hop)) {
        std::ranges::transform(samples.first(voicing_hop), std::shift_left(window_.begin(), window_.end(), voicing_hop),
                               std::ref(high_pass_));
        pitched_frames_ = repetition() > pitched_correlation ? std::min(pitched_frames_ + 1, pitched_run) : 0;
        pitched_share_ += share_gain * ((pitched_frames_ == pitched_run ? 1.0F : 0.0F) - pitched_share_);
    }
}

bool Voicing::voiced() const { return pitched_share_ > talking_share; }

float Voicing::repetition() {
    const float* newest = &window_[longest_lag];
    const float energy = dsp::dot(newest, newest, frame_size);
    const float background = background_.value_or(0) > 0 ? *background_ : 2 * energy;
    background_ = energy < background ? std::lerp(background, energy, background_fall) : background * background_rise;
    if (energy <= over_background * background) {
        return 0;
    }
    float best = 0;
    for (std::size_t lag = shortest_lag; lag <= longest_lag; ++lag) {
        const float* earlier = newest - lag;
        const float mean_energy = (energy + dsp::dot(earlier, earlier, frame_size)) / 2;
        best = std::max(best, dsp::dot(newest, earlier, frame_size) / mean_energy);
    }
    return best;
}

}  // namespace bedwatch::airflow

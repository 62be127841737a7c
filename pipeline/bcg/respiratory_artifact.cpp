#include "pipeline/bcg/respiratory_artifact.hpp"

#include "pipeline/bcg/beat_plan.hpp"
#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::bcg {
namespace {

// No heart's own slow wave is this many times as loud as its band; breathing is.
constexpr float echo_loudness_ratio = 12;
// A heart meets breathing at every point, so the wave varies at its beats as much as anywhere.
constexpr float locked_variance_share = 0.25F;

}  // namespace

RespiratoryArtifact::RespiratoryArtifact(double rate_hz)
    : rate_hz_(rate_hz), slow_(samples_in(dsp::slowest_interval_s, rate_hz)), block_(samples_in(step_s, rate_hz)) {
    slow_.fill_with_zeros();
}

void RespiratoryArtifact::listen(const Block& block) {
    float bias = now_ == never ? block.samples.front() : bias_;
    const auto pace = static_cast<float>(1 / (about_a_beat_s * rate_hz_));
    for (std::size_t index = 0; index < block_.size(); ++index) {
        block_[index] = block.samples[index] - bias;
        bias += pace * block_[index];
    }
    bias_ = bias;
    slow_.push(block_);
    now_ = block.start + step_s - 1 / rate_hz_;
}

void RespiratoryArtifact::note_beat(Seconds time, float loudness) {
    const float value = slow_.last(samples_in(now_ - time, rate_hz_) + 1).front();
    beats_ = std::min<float>(beats_ + 1, dsp::cycles_remembered);
    const float surprise = value - mean_at_beats_;
    mean_at_beats_ += surprise / beats_;
    variance_at_beats_ += (surprise * (value - mean_at_beats_) - variance_at_beats_) / beats_;
    const float* window = slow_.last(slow_.size()).data();
    const float power = dsp::dot(window, window, slow_.size()) / static_cast<float>(slow_.size());
    // Over the same beats as the variance, or the first breath after a pause would make the heart an echo.
    mean_power_ += (power - mean_power_) / beats_;
    suspected_ = std::sqrt(power) > echo_loudness_ratio * loudness &&
                 variance_at_beats_ < locked_variance_share * std::min(power, mean_power_);
}

}  // namespace bedwatch::bcg

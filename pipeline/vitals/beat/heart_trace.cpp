#include "pipeline/vitals/beat/heart_trace.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::vitals::beat {
namespace {

// Gives band edges 4 Hz wide, and an FFT of 32 points at 50 Hz.
constexpr Seconds split_delay_s = 0.22;
constexpr double breath_filter_share = 0.8;
// The second and third harmonics of a resting heart lie below this.
constexpr double swell_top_hz = 6;
// A heart's swell is at most this many times as loud as its wave; a louder one is breathing or a fan.
constexpr float loudest_swell_ratio = 3;
// Beats swell with breathing to about twice their usual height; more than this is the body moving.
constexpr float movement_ratio = 3;
// Even the slowest heart beats in four seconds out of ten.
constexpr float usual_peak_quantile = 0.65F;
// A beat may touch a rail; only the body holds the signal there for this share of a step.
constexpr float saturated_share = 0.25F;
// A mattress rings for about this long.
constexpr Seconds settle_s = 0.5;
// Keeps the outline of a beat and drops the ripple of its separate waves.
constexpr double envelope_cutoff_hz = 8;
constexpr Seconds envelope_mean_s = 0.7;

/// Breathing, a hundred times the beat's size, would leak through the split's wide edge without these in front.
std::array<dsp::Biquad, 2> breath_filters(const BeatPlan& plan) {
    const auto filter =
        dsp::Biquad::high_pass(plan.rate_hz, plan.swell_from_hz.value_or(breath_filter_share * plan.band.low_hz));
    return {filter, filter};
}

std::vector<dsp::Band> bands_of(const BeatPlan& plan) {
    if (plan.swell_from_hz) {
        return {plan.band, {0, swell_top_hz}};
    }
    return {plan.band};
}

float power_of(std::span<const float> block) {
    return dsp::dot(block.data(), block.data(), block.size()) / static_cast<float>(block.size());
}

}  // namespace

HeartTrace::HeartTrace(const BeatPlan& plan)
    : rate_hz_(plan.rate_hz),
      breath_filters_(breath_filters(plan)),
      splitter_(plan.rate_hz, samples_in(step_s, plan.rate_hz), split_delay_s, bands_of(plan)),
      lines_(plan.rate_hz),
      envelope_smoother_(dsp::Biquad::low_pass(plan.rate_hz, envelope_cutoff_hz)),
      wave_(samples_in(step_s, plan.rate_hz)),
      envelope_(wave_.size()),
      swell_(plan.swell_from_hz ? wave_.size() : 0) {}

void HeartTrace::restart() {
    splitter_.restart();
    lines_.restart();
    envelope_smoother_.settle(0);
    now_ = moving_until_ = spoiled_until_ = never;
    previous_ = {};
    step_powers_.clear();
    second_peaks_.clear();
    mean_strength_ = swell_power_ = loudness_ = second_peak_ = usual_peak_ = 0;
    steps_in_second_ = 0;
}

void HeartTrace::step(const Block& block, bool spoiled, float beat_peak) {
    if (now_ == never) {
        breath_filters_[0].settle(block.samples.front());
        breath_filters_[1].settle(0);
        spoiled = true;  // the filters start with a jolt
    }
    now_ = block.start + step_s - 1 / rate_hz_ - splitter_.delay_s();
    if (spoiled) {
        spoiled_until_ = now_ + 2 * splitter_.delay_s() + step_s;
    }
    std::ranges::transform(block.samples, wave_.begin(),
                           [this](float sample) { return breath_filters_[1](breath_filters_[0](sample)); });
    lines_.remove(wave_, blank());
    splitter_.process(wave_);
    std::ranges::copy(splitter_.trace(0), wave_.begin());
    if (!swell_.empty()) {
        std::ranges::copy(splitter_.trace(1), swell_.begin());
    }
    const std::size_t stride = wave_.size() / display_.size();
    for (std::size_t index = 0; index < display_.size(); ++index) {
        display_[index] = wave_[index * stride];
    }
    if (now_ > spoiled_until_) {
        watch_for_movement(block.clipped, beat_peak);
    }
    if (blank()) {
        std::ranges::fill(wave_, 0.0F);
        std::ranges::fill(envelope_, 0.0F);
        std::ranges::fill(swell_, 0.0F);
        return;
    }
    follow_strength();
}

float HeartTrace::swell_trust() const {
    const float limit = loudest_swell_ratio * loudness_;
    return swell_power_ > 0 && limit > 0 ? dsp::ramp(std::sqrt(swell_power_), 1.5F * limit, limit) : 0;
}

void HeartTrace::watch_for_movement(float clipped, float beat_peak) {
    float peak = 0;
    for (const float sample : wave_) {
        peak = std::max(peak, std::abs(sample));
    }
    if (clipped > saturated_share || (usual_peak_ > 0 && peak > movement_ratio * std::max(usual_peak_, beat_peak))) {
        moving_until_ = now_ + settle_s;
    }
    second_peak_ = std::max(second_peak_, peak);
    if (++steps_in_second_ * step_s < 1) {
        return;
    }
    second_peaks_.push(std::exchange(second_peak_, 0.0F));
    steps_in_second_ = 0;
    std::array<float, 15> peaks{};
    for (std::size_t age = 0; age < second_peaks_.size(); ++age) {
        peaks[age] = second_peaks_.back(age);
    }
    const std::size_t count = second_peaks_.size();
    usual_peak_ = count < 4 ? 0 : dsp::quantile(std::span(peaks).first(count), usual_peak_quantile);
}

void HeartTrace::follow_strength() {
    const auto pace = static_cast<float>(1 / (envelope_mean_s * rate_hz_));
    for (std::size_t index = 0; index < wave_.size(); ++index) {
        // Teager's energy, which is level for a pure tone.
        const float energy = previous_[0] * previous_[0] - wave_[index] * previous_[1];
        previous_ = {wave_[index], previous_[0]};
        const float strength = envelope_smoother_(std::sqrt(std::abs(energy)));
        mean_strength_ += pace * (strength - mean_strength_);
        envelope_[index] = strength - mean_strength_;
    }
    step_powers_.push(power_of(wave_));
    if (!swell_.empty()) {
        swell_power_ += (power_of(swell_) - swell_power_) / static_cast<float>(step_powers_.size());
    }
    float sum = 0;
    for (std::size_t age = 0; age < step_powers_.size(); ++age) {
        sum += step_powers_.back(age);
    }
    loudness_ = std::sqrt(sum / static_cast<float>(step_powers_.size()));
}

}  // namespace bedwatch::vitals::beat

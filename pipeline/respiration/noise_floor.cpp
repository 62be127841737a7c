#include "pipeline/respiration/noise_floor.hpp"

#include <utility>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

constexpr std::size_t noise_window = 240;

/// Breathing and the heartbeat leave at least this share of the spectrum to the noise.
constexpr float valley_share = 0.1F;

/// The weight of each new measure, which alone scatters by a quarter.
constexpr float noise_gain = 0.35F;

/// A measure that differs by more than this ratio is a real change, and is taken at once.
constexpr float noise_jump = 3;

/// One twitch fills the valleys too, so a measure counts as at most this many times the one before.
constexpr float lone_rise = 2;

}  // namespace

NoiseFloor::NoiseFloor(const BreathBand& band, double sensor_rate_hz)
    : band_hz_(band.pass.high_hz),
      // Above a third of either rate, the filters have taken the noise away.
      top_hz_(std::min(body_rate_hz, sensor_rate_hz) / 3),
      fft_(noise_window),
      window_(noise_window),
      taper_(noise_window),
      work_(noise_window),
      spectrum_(fft_.bins()) {
    for (std::size_t index = 0; index < noise_window; ++index) {
        taper_[index] = static_cast<float>(dsp::hann((2 * static_cast<double>(index) + 1) / noise_window - 1));
    }
}

void NoiseFloor::restart() {
    window_.clear();
    rms_.reset();
}

void NoiseFloor::push(std::span<const float> samples, bool disturbed) {
    if (disturbed && rms_) {
        window_.clear();
        return;
    }
    window_.push(samples);
    if (window_.size() == noise_window) {
        measure();
        window_.clear();
    }
}

void NoiseFloor::measure() {
    const std::span<const float> samples = window_.last(noise_window);
    for (std::size_t index = 0; index < noise_window; ++index) {
        work_[index] = (samples[index] - samples[noise_window / 2]) * taper_[index];
    }
    fft_.forward(work_, spectrum_);
    const auto bins = std::max<std::size_t>(1, static_cast<std::size_t>(top_hz_ / body_rate_hz * noise_window));
    for (std::size_t bin = 0; bin < bins; ++bin) {
        work_[bin] = std::norm(spectrum_[bin + 1]);
    }
    // The power in a bin of noise is exponentially distributed, which gives its mean from a quantile.
    const double bin_power = dsp::quantile(std::span(work_).first(bins), valley_share) / -std::log(1 - valley_share);
    const double variance = bin_power / dsp::dot(taper_.data(), taper_.data(), noise_window);
    const auto measured = static_cast<float>(std::sqrt(variance * band_hz_ / (body_rate_hz / 2)));
    const float before = std::exchange(last_measure_, measured);
    const float rms = rms_ ? std::min(measured, lone_rise * std::max(before, *rms_)) : measured;
    const bool same = rms_ && rms < noise_jump * *rms_ && *rms_ < noise_jump * rms;
    rms_ = same ? *rms_ + noise_gain * (rms - *rms_) : rms;
}

}  // namespace bedwatch::respiration

#include "pipeline/ecg_ppg/sliding_spectrum.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::ecg_ppg {
namespace {

// Twice the size that 70% of the samples stay under leaves a sine, or two, untouched.
constexpr float usual_swing_quantile = 0.7F;
constexpr float jolt_ratio = 2;

}  // namespace

SlidingSpectrum::SlidingSpectrum(std::size_t length) : samples_(length), taper_(length) {
    // A sine window: narrower lines than Hann's, which matters where a stride lies close to the pulse.
    const auto count = static_cast<double>(length);
    for (std::size_t index = 0; index < length; ++index) {
        const double phase = std::numbers::pi * (static_cast<double>(index) + 0.5) / count;
        taper_[index] = static_cast<float>(std::sin(phase) * std::numbers::pi / count);
    }
}

void SlidingSpectrum::push(float sample) {
    samples_[oldest_] = sample;
    oldest_ = (oldest_ + 1) % samples_.size();
}

void SlidingSpectrum::clear() { std::fill(samples_.begin(), samples_.end(), 0.0F); }

Spectrum SlidingSpectrum::power() {
    std::array<float, fft_size> window{};
    std::transform(samples_.begin(), samples_.end(), window.begin(), [](float value) { return std::abs(value); });
    const float limit = jolt_ratio * dsp::quantile({window.data(), samples_.size()}, usual_swing_quantile);
    for (std::size_t index = 0; index < samples_.size(); ++index) {
        window[index] = taper_[index] * std::clamp(samples_[(oldest_ + index) % samples_.size()], -limit, limit);
    }
    std::array<std::complex<float>, std::tuple_size_v<Spectrum>> bins{};
    fft_.forward(window, bins);
    Spectrum power{};
    std::transform(bins.begin(), bins.end(), power.begin(), [](std::complex<float> bin) { return std::norm(bin); });
    return power;
}

}  // namespace bedwatch::ecg_ppg

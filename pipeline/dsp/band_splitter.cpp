#include "pipeline/dsp/band_splitter.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::dsp {
namespace {

/// Adds a windowed-sinc low-pass whose gain for a constant is exactly `gain`.
void add_low_pass(std::span<float> taps, std::size_t half_length, double cycles_per_sample, double gain) {
    std::vector<double> shape(2 * half_length + 1);
    for (std::size_t tap = 0; tap < shape.size(); ++tap) {
        const double offset = static_cast<double>(tap) - static_cast<double>(half_length);
        shape[tap] =
            sinc(2 * std::min(cycles_per_sample, 0.5) * offset) * hann(offset / static_cast<double>(half_length + 1));
    }
    const double scale = gain / std::accumulate(shape.begin(), shape.end(), 0.0);
    for (std::size_t tap = 0; tap < shape.size(); ++tap) {
        taps[tap] += static_cast<float>(shape[tap] * scale);
    }
}

std::size_t whole_samples(double seconds, double rate_hz) {
    return static_cast<std::size_t>(std::lround(seconds * rate_hz));
}

}  // namespace

BandSplitter::BandSplitter(double rate_hz, std::size_t block_size, double delay_s, const std::vector<Band>& bands)
    : block_size_(block_size),
      delay_s_(static_cast<double>(whole_samples(delay_s, rate_hz)) / rate_hz),
      fft_(2 * whole_samples(delay_s, rate_hz) + block_size),
      window_(fft_.size()),
      spectrum_(fft_.bins()),
      output_(bands.size() * block_size) {
    const std::size_t half_length = whole_samples(delay_s, rate_hz);
    const double gain = 2 / static_cast<double>(fft_.size());
    for (const Band& band : bands) {
        for (std::size_t index = 0; index < block_size; ++index) {
            std::vector<float> taps(fft_.size());
            const std::span shifted = std::span(taps).last(2 * half_length + block_size - index);
            add_low_pass(shifted, half_length, band.high_hz / rate_hz, gain);
            if (band.low_hz > 0) {
                add_low_pass(shifted, half_length, band.low_hz / rate_hz, -gain);
            }
            fft_.forward(taps, spectrum_);
            // Every other bin stands for its mirror image too.
            spectrum_.front() /= 2;
            spectrum_.back() /= 2;
            responses_.insert(responses_.end(), spectrum_.begin(), spectrum_.end());
        }
    }
}

void BandSplitter::process(std::span<const float> block) {
    if (!primed_) {
        std::ranges::fill(window_, block.front());
        primed_ = true;
    }
    const auto tail = std::shift_left(window_.begin(), window_.end(), static_cast<std::ptrdiff_t>(block_size_));
    std::copy_n(block.begin(), block_size_, tail);
    fft_.forward(window_, spectrum_);
    for (std::size_t index = 0; index < output_.size(); ++index) {
        output_[index] =
            dot(reinterpret_cast<const float*>(spectrum_.data()),
                reinterpret_cast<const float*>(&responses_[index * spectrum_.size()]), 2 * spectrum_.size());
    }
}

}  // namespace bedwatch::dsp

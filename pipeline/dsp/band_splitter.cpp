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
      filtered_(fft_.bins()) {
    const std::size_t half_length = whole_samples(delay_s, rate_hz);
    const double gain = 1 / static_cast<double>(fft_.size());
    for (const Band& band : bands) {
        std::vector<float> taps(fft_.size());
        add_low_pass(taps, half_length, band.high_hz / rate_hz, gain);
        if (band.low_hz > 0) {
            add_low_pass(taps, half_length, band.low_hz / rate_hz, -gain);
        }
        fft_.forward(taps, spectrum_);
        lanes_.push_back({spectrum_, std::vector<float>(fft_.size())});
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
    for (Lane& lane : lanes_) {
        for (std::size_t bin = 0; bin < spectrum_.size(); ++bin) {
            // Written out, since std::complex's product checks for infinities and is several times slower.
            const std::complex<float> a = spectrum_[bin];
            const std::complex<float> b = lane.response[bin];
            filtered_[bin] = {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
        }
        fft_.inverse(filtered_, lane.output);
    }
}

std::span<const float> BandSplitter::trace(std::size_t band) const {
    return std::span(lanes_[band].output).last(block_size_);
}

}  // namespace bedwatch::dsp

#include "pipeline/dsp/power_spectrum.hpp"

#include <cmath>
#include <functional>
#include <numbers>

namespace bedwatch::dsp {

PowerSpectrum::PowerSpectrum(double rate_hz, std::size_t length, std::size_t padded_length)
    : fft_(padded_length),
      bin_hz_(rate_hz / static_cast<double>(fft_.size())),
      samples_(length),
      taper_(length),
      frame_(fft_.size()),
      spectrum_(fft_.bins()),
      power_(fft_.bins()) {
    const double step = std::numbers::pi / static_cast<double>(length);
    for (std::size_t index = 0; index < length; ++index) {
        taper_[index] = static_cast<float>(step * std::sin(step * (static_cast<double>(index) + 0.5)));
    }
    clear();
}

std::span<float> PowerSpectrum::measure() {
    const float* samples = samples_.since(taper_.size() - 1);
    std::transform(taper_.begin(), taper_.end(), samples, frame_.begin(), std::multiplies());
    fft_.forward(frame_, spectrum_);
    std::ranges::transform(spectrum_, power_.begin(),
                           [](std::complex<float> bin) { return bin.real() * bin.real() + bin.imag() * bin.imag(); });
    return power_;
}

}  // namespace bedwatch::dsp

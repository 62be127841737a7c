#include "pipeline/dsp/fft.hpp"

#include <kiss_fftr.h>

#include <algorithm>
#include <new>

namespace bedwatch::dsp {

RealFft::RealFft(std::size_t min_size)
    : size_(static_cast<std::size_t>(kiss_fftr_next_fast_size_real(std::max(static_cast<int>(min_size), 4)))),
      forward_(kiss_fftr_alloc(static_cast<int>(size_), 0, nullptr, nullptr)),
      inverse_(kiss_fftr_alloc(static_cast<int>(size_), 1, nullptr, nullptr)) {
    if (!forward_ || !inverse_) {
        throw std::bad_alloc();
    }
}

void RealFft::forward(std::span<const float> signal, std::span<std::complex<float>> spectrum) {
    kiss_fftr(forward_.get(), signal.data(), reinterpret_cast<kiss_fft_cpx*>(spectrum.data()));
}

void RealFft::inverse(std::span<const std::complex<float>> spectrum, std::span<float> signal) {
    kiss_fftri(inverse_.get(), reinterpret_cast<const kiss_fft_cpx*>(spectrum.data()), signal.data());
}

void RealFft::Free::operator()(kiss_fftr_state* plan) const { kiss_fftr_free(plan); }

}  // namespace bedwatch::dsp

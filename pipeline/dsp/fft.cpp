#include "pipeline/dsp/fft.hpp"

#include <kiss_fftr.h>

#include <algorithm>
#include <new>

namespace bedwatch::dsp {

RealFft::RealFft(std::size_t min_size)
    : size_(static_cast<std::size_t>(kiss_fftr_next_fast_size_real(std::max(static_cast<int>(min_size), 4)))),
      plan_(kiss_fftr_alloc(static_cast<int>(size_), 0, nullptr, nullptr), kiss_fftr_free) {
    if (!plan_) {
        throw std::bad_alloc();
    }
}

void RealFft::forward(std::span<const float> signal, std::span<std::complex<float>> spectrum) {
    kiss_fftr(plan_.get(), signal.data(), reinterpret_cast<kiss_fft_cpx*>(spectrum.data()));
}

}  // namespace bedwatch::dsp

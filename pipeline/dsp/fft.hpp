#pragma once

#include <complex>
#include <memory>
#include <span>

struct kiss_fftr_state;

namespace bedwatch::dsp {

/// The FFT of a real signal. Allocates in its constructor only: copies share one plan, and so one thread.
class RealFft {
public:
    /// The size is the next one at or above `min_size` that is fast.
    explicit RealFft(std::size_t min_size);

    std::size_t size() const { return size_; }
    std::size_t bins() const { return size_ / 2 + 1; }

    void forward(std::span<const float> signal, std::span<std::complex<float>> spectrum);

private:
    std::size_t size_;
    std::shared_ptr<kiss_fftr_state> plan_;
};

}  // namespace bedwatch::dsp

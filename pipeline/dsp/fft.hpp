#pragma once

#include <complex>
#include <memory>
#include <span>

struct kiss_fftr_state;

namespace bedwatch::dsp {

/// The FFT of a real signal, both ways. Allocates in its constructor only.
class RealFft {
public:
    /// The size is the next one at or above `min_size` that is fast.
    explicit RealFft(std::size_t min_size);

    std::size_t size() const { return size_; }
    std::size_t bins() const { return size_ / 2 + 1; }

    void forward(std::span<const float> signal, std::span<std::complex<float>> spectrum);

    /// Unscaled: forward and then inverse multiplies by `size()`.
    void inverse(std::span<const std::complex<float>> spectrum, std::span<float> signal);

private:
    struct Free {
        void operator()(kiss_fftr_state* plan) const;
    };

    std::size_t size_;
    std::unique_ptr<kiss_fftr_state, Free> forward_;
    std::unique_ptr<kiss_fftr_state, Free> inverse_;
};

}  // namespace bedwatch::dsp

#pragma once

#include "pipeline/dsp/fft.hpp"
#include "pipeline/dsp/sliding_window.hpp"

namespace bedwatch::dsp {

/// The power spectrum of the newest samples of a signal, under a sine window: its lines are narrower than Hann's.
class PowerSpectrum {
public:
    /// The `length` samples are padded with zeros to at least `padded_length`.
    PowerSpectrum(double rate_hz, std::size_t length, std::size_t padded_length);

    void push(float sample) { samples_.push(sample); }
    void push(std::span<const float> block) { samples_.push(block); }
    void clear() { samples_.fill_with_zeros(); }

    std::size_t bins() const { return fft_.bins(); }
    double bin_hz() const { return bin_hz_; }

    /// Valid until the next call. A sine of amplitude 1 gives a line of power 1.
    std::span<float> measure();

private:
    RealFft fft_;
    double bin_hz_;
    SlidingWindow samples_;
    std::vector<float> taper_;
    std::vector<float> frame_;
    std::vector<std::complex<float>> spectrum_;
    std::vector<float> power_;
};

}  // namespace bedwatch::dsp

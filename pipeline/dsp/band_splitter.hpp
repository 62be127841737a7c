#pragma once

#include <vector>

#include "pipeline/dsp/fft.hpp"

namespace bedwatch::dsp {

/// Both edges are at half amplitude.
struct Band {
    double low_hz = 0;  ///< 0 for a low-pass
    double high_hz = 0;
};

/// A streaming FFT band split by overlap-save: one FFT, then each band's filter and the inverse transform
/// of just the new samples.
///
/// Every frequency comes out exactly `delay_s` late, so shapes are kept and events can be dated. The price
/// is that an edge is about 1 / `delay_s` Hz wide: an edge lower than that needs a Biquad in front.
class BandSplitter {
public:
    BandSplitter(double rate_hz, std::size_t block_size, double delay_s, const std::vector<Band>& bands);

    /// Takes exactly `block_size` samples. The first block after a restart is taken to have always had its first value.
    void process(std::span<const float> block);

    /// The last block in one band.
    std::span<const float> trace(std::size_t band) const {
        return std::span(output_).subspan(band * block_size_, block_size_);
    }

    double delay_s() const { return delay_s_; }
    void restart() { primed_ = false; }

private:
    std::size_t block_size_;
    double delay_s_;
    RealFft fft_;
    std::vector<float> window_;
    std::vector<std::complex<float>> spectrum_;
    std::vector<std::complex<float>> responses_;  ///< for each sample of `output_`, the weight of every bin
    std::vector<float> output_;
    bool primed_ = false;
};

}  // namespace bedwatch::dsp

#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace bedwatch::dsp {

/// Reads a signal between its samples, keeping only what the output rate can carry: flat to a
/// third of the lower rate, 60 dB down from two thirds of it.
class SincKernel {
public:
    /// `max_reach` caps how many input samples are read on each side, for inputs so slow that
    /// waiting for more would cost too much time.
    SincKernel(double input_hz, double output_hz, std::size_t max_reach = 100'000);

    std::size_t reach() const { return reach_; }

    /// The value at `position`, which needs `reach()` samples on each side of it.
    float at(std::span<const float> signal, double position) const;

private:
    std::size_t reach_;
    std::size_t phases_;
    std::vector<float> taps_;
};

/// Changes a stream's rate. Output sample n stands at the moment n / output_hz of the input.
class Resampler {
public:
    Resampler(double input_hz, double output_hz);

    /// The output that `input` completes, valid until the next call.
    std::span<const float> process(std::span<const float> input);

private:
    SincKernel kernel_;
    double stride_;
    double position_;
    std::vector<float> pending_;
    std::vector<float> output_;
};

}  // namespace bedwatch::dsp

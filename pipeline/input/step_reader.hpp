#pragma once

#include "pipeline/dsp/resampler.hpp"
#include "pipeline/input/analyser.hpp"
#include "pipeline/input/channel_buffer.hpp"

namespace bedwatch::input {

/// Resamples one channel to one rate, a step at a time, and only once for all the analysers that want it so.
class StepReader {
public:
    StepReader(double input_hz, double output_hz);

    bool has_arrived(const ChannelBuffer& buffer, Seconds step_start, Seconds now) const;

    /// Valid until another step is read. Leaves `working` to the caller.
    Block read(const ChannelBuffer& buffer, Seconds step_start);

private:
    double rate_hz_;
    dsp::SincKernel kernel_;
    std::vector<float> samples_;
    Block last_{.start = never};
};

}  // namespace bedwatch::input

#pragma once

#include <vector>

#include "pipeline/dsp/resampler.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::hub {

/// Brings one channel's blocks to a set rate, and keeps their dates true.
class Decimator {
public:
    explicit Decimator(double output_hz) : output_hz_(output_hz) {}

    /// The block itself if it is at that rate already. The samples are valid until the next call.
    SampleBlock process(const SampleBlock& block);

private:
    double output_hz_;
    double input_hz_ = 0;
    std::optional<dsp::Resampler> resampler_;
    std::uint64_t taken_ = 0;
    std::uint64_t given_ = 0;
    Seconds expected_ = never;
};

}  // namespace bedwatch::hub

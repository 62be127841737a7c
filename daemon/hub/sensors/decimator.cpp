#include "daemon/hub/sensors/decimator.hpp"

#include <cmath>

namespace bedwatch::hub {
namespace {

/// More than a block's date can jitter. Past it, what the filter holds is from before a gap.
constexpr Seconds decimator_gap_s = 0.25;

}  // namespace

SampleBlock Decimator::process(const SampleBlock& block) {
    if (block.rate_hz == output_hz_) {
        return block;
    }
    if (!resampler_ || block.rate_hz != input_hz_ || std::abs(block.start - expected_) > decimator_gap_s) {
        input_hz_ = block.rate_hz;
        resampler_.emplace(input_hz_, output_hz_);
        taken_ = 0;
        given_ = 0;
    }
    const Seconds held_back_s = static_cast<double>(taken_) / input_hz_ - static_cast<double>(given_) / output_hz_;
    const std::span<const float> output = resampler_->process(block.samples);
    taken_ += block.samples.size();
    given_ += output.size();
    expected_ = block.start + static_cast<double>(block.samples.size()) / input_hz_;
    return {block.channel, block.start - held_back_s, output_hz_, output};
}

}  // namespace bedwatch::hub

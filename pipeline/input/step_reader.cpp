#include "pipeline/input/step_reader.hpp"

#include <cmath>

namespace bedwatch::input {
namespace {

/// The longest wait for later samples of a slow channel, just to interpolate it more smoothly.
constexpr Seconds max_interpolation_wait_s = 0.3;

dsp::SincKernel kernel_between(double input_hz, double output_hz) {
    if (output_hz == 0) {
        return {1, 1, 1};
    }
    if (input_hz > output_hz) {
        return {input_hz, output_hz};
    }
    return {input_hz, output_hz,
            std::max<std::size_t>(1, static_cast<std::size_t>(max_interpolation_wait_s * input_hz))};
}

}  // namespace

StepReader::StepReader(double input_hz, double output_hz)
    : rate_hz_(output_hz),
      kernel_(kernel_between(input_hz, output_hz)),
      samples_(static_cast<std::size_t>(std::lround(output_hz * step_s))) {}

bool StepReader::has_arrived(const ChannelBuffer& buffer, Seconds step_start, Seconds now) const {
    const Seconds last_sample = step_start + (samples_.empty() ? 0 : step_s - 1 / rate_hz_);
    const double last_needed = buffer.position_of(last_sample) + static_cast<double>(kernel_.reach());
    return last_needed + 1e-3 < std::min(static_cast<double>(buffer.end()), buffer.position_of(now));
}

Block StepReader::read(const ChannelBuffer& buffer, Seconds step_start) {
    if (samples_.empty()) {
        return {.start = step_start};
    }
    if (step_start == last_.start && last_.missing < 1) {
        return last_;
    }
    const std::span<const float> held = buffer.samples();
    const double stride = buffer.channel().rate_hz / rate_hz_;
    const double first = buffer.position_of(step_start) - static_cast<double>(buffer.begin());
    const double last = first + stride * static_cast<double>(samples_.size() - 1);
    const auto reach = static_cast<double>(kernel_.reach());
    if (first < reach || last + reach >= static_cast<double>(held.size())) {
        std::ranges::fill(samples_, first < reach ? held.front() : held.back());
        return last_ = {.start = step_start, .samples = samples_, .missing = 1};
    }
    for (std::size_t index = 0; index < samples_.size(); ++index) {
        samples_[index] = kernel_.at(held, first + stride * static_cast<int>(index));
    }
    const ChannelBuffer::Index to = buffer.index_of(step_start + step_s);
    const ChannelBuffer::Flaws flaws = buffer.flaws(std::min(buffer.index_of(step_start), to - 1), to);
    return last_ = {step_start, samples_, flaws.missing, flaws.clipped};
}

}  // namespace bedwatch::input

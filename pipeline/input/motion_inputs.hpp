#pragma once

#include "pipeline/dsp/motion_canceller.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch {

/// The main channel followed by the axes of an accelerometer, all at one rate.
inline std::vector<Input> at_rate(double rate_hz, std::size_t main, std::span<const std::size_t> axes) {
    std::vector<Input> inputs{{main, rate_hz}};
    for (const std::size_t axis : axes) {
        inputs.push_back({axis, rate_hz});
    }
    return inputs;
}

/// Sample `index` of the axes among `blocks`, where they follow the main input.
inline dsp::MotionCanceller::Acceleration acceleration_at(std::span<const Block> blocks, std::size_t index) {
    dsp::MotionCanceller::Acceleration acceleration{};
    for (std::size_t axis = 0; axis + 1 < blocks.size(); ++axis) {
        acceleration[axis] = blocks[axis + 1].samples[index];
    }
    return acceleration;
}

}  // namespace bedwatch

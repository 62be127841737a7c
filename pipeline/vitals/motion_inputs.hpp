#pragma once

#include "pipeline/dsp/motion_canceller.hpp"
#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

/// `main` followed by whichever accelerometer axes are fitted, at the same rate.
inline std::vector<Input> with_accelerometer(const Roster& roster, Input main) {
    std::vector<Input> inputs{main};
    for (const Role axis : {Role::accel_x, Role::accel_y, Role::accel_z}) {
        if (const auto channel = roster.find({axis})) {
            inputs.push_back({*channel, main.rate_hz});
        }
    }
    return inputs;
}

/// Sample `index` of the axes among `blocks`, which are in the order of `with_accelerometer`.
inline dsp::MotionCanceller::Acceleration acceleration_at(std::span<const Block> blocks, std::size_t index) {
    dsp::MotionCanceller::Acceleration acceleration{};
    for (std::size_t axis = 0; axis + 1 < blocks.size(); ++axis) {
        acceleration[axis] = blocks[axis + 1].samples[index];
    }
    return acceleration;
}

}  // namespace bedwatch::vitals

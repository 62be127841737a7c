#pragma once

#include <filesystem>

#include "hal/recording/recording.hpp"

namespace bedwatch::history {

/// One waveform file, placed in a night.
struct Stretch {
    std::filesystem::path path;
    Seconds start = 0;
    Seconds length_s = 0;
    bool follows_on = false;  ///< from the one before, in the same run and without a hole
    bool starts_in_standby = false;
};

/// The stretches, which must be in order, as one recording of the span from zero to `length_s`. It has no
/// channels if none of them opens.
std::unique_ptr<hal::Recording> join_stretches(std::vector<Stretch> stretches, Seconds start_time, Seconds length_s);

}  // namespace bedwatch::history

#pragma once

#include <stdexcept>
#include <vector>

#include "pipeline/types/samples.hpp"

// The bytes are laid out in docs/worn-module.md.
namespace bedwatch::hal {

/// A second of every channel of a module at 1 kHz fits.
inline constexpr std::size_t max_frame_bytes = 32'768;
inline constexpr std::size_t max_frame_runs = 128;
inline constexpr int max_frame_rate_hz = 2000;

/// The hub analyses a fraction of a second behind, so a longer run would be mostly too late.
inline constexpr Seconds max_run_s = 2;

class FrameError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Consecutive samples of one channel.
struct SampleRun {
    ChannelId id;
    int rate_hz = 0;
    std::uint64_t counter = 0;  ///< sample periods from the module's start to the first sample; 40 bits
    std::vector<float> samples;
    bool operator==(const SampleRun&) const = default;
};

struct Frame {
    std::uint32_t boot = 0;      ///< differs after each start of the module
    std::uint32_t sequence = 0;  ///< goes up by one with each frame
    bool simulated = false;      ///< the samples are not from a person
    std::optional<int> battery_percent;
    std::vector<SampleRun> runs;
    bool operator==(const Frame&) const = default;
};

/// True for the roles that a frame can carry.
bool fits_in_frame(Role role);

/// Samples are rounded to their role's unit. Throws FrameError for a frame beyond the limits.
std::string encode_frame(const Frame& frame);

/// Throws FrameError, naming the cause.
Frame decode_frame(std::string_view bytes);

}  // namespace bedwatch::hal

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace bedwatch::hal {

/// A signed little-endian sample: `bits` of value at the low end of `bytes`, or else a float.
struct SampleFormat {
    std::size_t bytes = 2;
    int bits = 16;
    bool is_float = false;
};

/// Takes one channel out of interleaved frames, with full scale as 1.
void decode_channel(SampleFormat format, std::span<const std::byte> frames, std::size_t channels, std::size_t channel,
                    std::span<float> samples);

/// Puts each sample on every channel of its frame.
void encode_frames(SampleFormat format, std::span<const float> samples, std::size_t channels,
                   std::span<std::byte> frames);

}  // namespace bedwatch::hal

#include "hal/alsa/sample_format.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace bedwatch::hal {
namespace {

template <std::size_t bytes>
void decode_words(SampleFormat format, const std::byte* from, std::size_t stride, std::span<float> samples) {
    constexpr float per_count = 1.0F / 2147483648.0F;
    for (float& sample : samples) {
        std::uint32_t word = 0;
        for (std::size_t index = 0; index < bytes; ++index) {
            word |= std::to_integer<std::uint32_t>(from[index]) << (8 * index);
        }
        sample = format.is_float
                     ? std::bit_cast<float>(word)
                     : static_cast<float>(static_cast<std::int32_t>(word << (32 - format.bits))) * per_count;
        from += stride;
    }
}

}  // namespace

void decode_channel(SampleFormat format, std::span<const std::byte> frames, std::size_t channels, std::size_t channel,
                    std::span<float> samples) {
    const auto decode = format.bytes == 2 ? decode_words<2> : format.bytes == 3 ? decode_words<3> : decode_words<4>;
    decode(format, frames.data() + channel * format.bytes, channels * format.bytes, samples);
}

void encode_frames(SampleFormat format, std::span<const float> samples, std::size_t channels,
                   std::span<std::byte> frames) {
    const double highest = std::ldexp(1.0, format.bits - 1) - 1;
    auto to = frames.begin();
    for (const float sample : samples) {
        const float limited = std::clamp(sample, -1.0F, 1.0F);
        const std::uint32_t word = format.is_float
                                       ? std::bit_cast<std::uint32_t>(limited)
                                       : static_cast<std::uint32_t>(static_cast<std::int32_t>(limited * highest));
        for (std::size_t channel = 0; channel < channels; ++channel) {
            for (std::size_t index = 0; index < format.bytes; ++index) {
                *to++ = static_cast<std::byte>(word >> (8 * index));
            }
        }
    }
}

}  // namespace bedwatch::hal

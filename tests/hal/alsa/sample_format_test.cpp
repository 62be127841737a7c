#include "hal/alsa/sample_format.hpp"

#include <doctest/doctest.h>

#include <array>
#include <vector>

using namespace bedwatch::hal;

namespace {

float decoded(SampleFormat format, const std::vector<std::uint8_t>& frame, std::size_t channel) {
    std::array<float, 1> sample{};
    decode_channel(format, std::as_bytes(std::span(frame)), frame.size() / format.bytes, channel, sample);
    return sample[0];
}

}  // namespace

TEST_CASE("each format's bytes decode to a share of full scale") {
    CHECK(decoded({2, 16}, {0x00, 0x40, 0x00, 0x80}, 0) == 0.5F);
    CHECK(decoded({2, 16}, {0x00, 0x40, 0x00, 0x80}, 1) == -1);
    CHECK(decoded({3, 24}, {0, 0, 0, 0x00, 0x00, 0xC0}, 1) == -0.5F);
    CHECK(decoded({4, 24}, {0x00, 0x00, 0xC0, 0x00}, 0) == -0.5F);
    CHECK(decoded({4, 32}, {0x00, 0x00, 0x00, 0x20}, 0) == 0.25F);
    CHECK(decoded({4, 32, true}, {0x00, 0x00, 0x80, 0xBE}, 0) == -0.25F);
}

TEST_CASE("what is encoded comes back on every channel, and what is too loud clips") {
    const std::array samples{0.0F, 0.3F, -0.7F, 5.0F, -5.0F};
    const std::array expected{0.0F, 0.3F, -0.7F, 1.0F, -1.0F};
    for (const SampleFormat format : {SampleFormat{2, 16}, {3, 24}, {4, 24}, {4, 32}, {4, 32, true}}) {
        std::vector<std::byte> frames(samples.size() * 2 * format.bytes);
        encode_frames(format, samples, 2, frames);
        std::array<float, samples.size()> back{};
        decode_channel(format, frames, 2, 1, back);
        for (std::size_t index = 0; index < back.size(); ++index) {
            CHECK(back[index] == doctest::Approx(expected[index]).epsilon(1e-4));
        }
    }
}

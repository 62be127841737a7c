#include "hal/wireless/frame.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>

namespace bedwatch::hal {
namespace {

using namespace std::string_view_literals;

// The example in docs/worn-module.md.
constexpr std::string_view documented_bytes =
    "\x01\x00\x57\x0D\xF0\xAD\x0B\x07\x00\x00\x00\x02"
    "\x01\x12\xFA\x00\xE8\x03\x00\x00\x00\x03\x00\x00\x08\x10\x08\xFF\xFF"
    "\x09\x12\x01\x00\x04\x00\x00\x00\x00\x01\x00\x74\x0E"sv;

Frame documented_frame() {
    return {.boot = 0x0BADF00D,
            .sequence = 7,
            .battery_percent = 87,
            .runs = {{{Role::ecg}, 250, 1000, {2048, 2064, -1}}, {{Role::temperature}, 1, 4, {37}}}};
}

TEST_CASE("the documented frame is read and written byte for byte") {
    CHECK(decode_frame(documented_bytes) == documented_frame());
    CHECK(encode_frame(documented_frame()) == documented_bytes);
}

TEST_CASE("any 24-bit samples and 40-bit counter survive a frame") {
    CHECK(rc::check([] {
        const int top = 1 << *rc::gen::inRange(1, 24);
        SampleRun run{{Role::ppg_ir, *rc::gen::inRange(1, 10)}, 100, *rc::gen::arbitrary<std::uint64_t>() >> 24U};
        for (int count = *rc::gen::inRange(1, 200); count > 0; --count) {
            run.samples.push_back(static_cast<float>(*rc::gen::element(-top, top - 1, 0, -1)));
        }
        const Frame frame{.simulated = *rc::gen::arbitrary<bool>(), .runs = {run}};
        RC_ASSERT(decode_frame(encode_frame(frame)) == frame);
    }));
}

TEST_CASE("a frame that is cut short anywhere, or runs on, is refused") {
    for (std::size_t size = 0; size < documented_bytes.size(); ++size) {
        CHECK_THROWS_WITH(decode_frame(documented_bytes.substr(0, size)), "the frame is cut short");
    }
    CHECK_THROWS_WITH(decode_frame(std::string(documented_bytes) + 'x'), "there are bytes after the last run");
    CHECK_THROWS_WITH(decode_frame(std::string(documented_bytes) + std::string(max_frame_bytes, 'x')),
                      "the frame is larger than 32 KiB");
}

TEST_CASE("a wrong field is named") {
    const auto with_byte = [](std::size_t index, char value) {
        std::string bytes(documented_bytes);
        bytes[index] = value;
        return decode_frame(bytes);
    };
    CHECK_THROWS_WITH(with_byte(0, 2), "the frame's version is not 1");
    CHECK_THROWS_WITH(with_byte(2, 101), "the battery level is not 0 to 100");
    CHECK_THROWS_WITH(with_byte(11, 0), "the frame does not have 1 to 128 runs");
    CHECK_THROWS_WITH(with_byte(12, 99), "a role's code is unknown");
    CHECK_THROWS_WITH(with_byte(13, 0x14), "a sample's width is not 1 to 3 bytes");
    CHECK_THROWS_WITH(with_byte(13, 0x02), "a channel's number is not 1 to 9");
    CHECK_THROWS_WITH(with_byte(14, 0), "a sample rate is not 1 to 2000 Hz");
    CHECK_THROWS_WITH(with_byte(22, 9), "a run is empty or longer than 2 s");
}

}  // namespace
}  // namespace bedwatch::hal

#include <cstdlib>

#include "hal/wireless/frame_receiver.hpp"

// The input is a series of payloads, each after a byte of delay and a byte of length.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace bedwatch;
    std::string_view input(reinterpret_cast<const char*>(data), size);
    hal::FrameReceiver receiver({{{Role::ecg}, 250}, {{Role::temperature}, 1}});
    Seconds now = 0;
    while (input.size() >= 2) {
        now += static_cast<unsigned char>(input[0]) / 50.;
        const std::string_view payload = input.substr(2, static_cast<unsigned char>(input[1]));
        input.remove_prefix(2 + payload.size());
        std::optional<hal::Frame> frame;
        try {
            frame = hal::decode_frame(payload);
            receiver.receive(*frame, now);
        } catch (const hal::FrameError&) {
            continue;
        }
        const bool encodes_again = hal::decode_frame(hal::encode_frame(*frame)).runs.size() == frame->runs.size();
        if (!encodes_again) {
            std::abort();
        }
        for (const hal::FrameReceiver::Ready& block : receiver.release(now)) {
            const Seconds last = block.start + static_cast<double>(block.run.samples.size() - 1) / block.run.rate_hz;
            if (block.channel > 1 || last > now + 0.01) {
                std::abort();
            }
        }
    }
    return 0;
}

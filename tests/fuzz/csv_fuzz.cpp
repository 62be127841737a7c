#include "tests/fuzz/recording_fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    bedwatch::hal::RecordingSettings settings;
    if (size % 2 == 0) {
        settings.rate_hz = 12.5;
    }
    bedwatch::fuzz::read_as_recording({reinterpret_cast<const char*>(data), size}, settings);
    return 0;
}

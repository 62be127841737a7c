#include "tests/fuzz/recording_fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    if (bytes.starts_with("0 ") || bytes.starts_with("\377BIOSEMI")) {
        bedwatch::fuzz::read_as_recording(bytes, {});
    }
    return 0;
}

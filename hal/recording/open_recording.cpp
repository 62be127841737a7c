#include "hal/recording/edf_header.hpp"
#include "hal/recording/readers.hpp"

namespace bedwatch::hal {

std::unique_ptr<Recording> open_recording(const RecordingSettings& settings) {
    File file = File::open(settings.path);
    if (!edf::starts_header(file.peek(edf::block_bytes))) {
        file.fail("not an EDF or BDF file");
    }
    return read_edf(std::move(file), settings);
}

}  // namespace bedwatch::hal

#pragma once

#include "hal/os/file.hpp"
#include "hal/recording/recording.hpp"

namespace bedwatch::hal {

/// One for each format that `open_recording` knows.
std::unique_ptr<Recording> read_edf(File file, const RecordingSettings& settings);
std::unique_ptr<Recording> read_sound_file(File file, const RecordingSettings& settings);
std::unique_ptr<Recording> read_csv(File file, const RecordingSettings& settings);

}  // namespace bedwatch::hal

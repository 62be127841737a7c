#pragma once

#include <string>
#include <vector>

#include "hal/os/file.hpp"
#include "pipeline/types/samples.hpp"

// EDFlib is not used here: it refuses cut-off and discontinuous files, and a file that it writes
// does not open until it has been closed. The tests read our files with it.
namespace bedwatch::hal::edf {

inline constexpr std::size_t block_bytes = 256;  ///< of the header's fixed part, and of each signal's
inline constexpr std::size_t record_count_offset = 236;

/// EDF cannot mark a sample as missing, nor say whether a signal's range is where its converter
/// clips. Our files say both in the transducer field.
inline constexpr std::string_view lowest_code_is_gap = "lowest code marks a gap";
inline constexpr std::string_view range_is_not_rails = "range fitted to the signal";

struct Signal {
    std::string label;
    std::string transducer;
    std::string unit;
    double physical_min = 0;
    double physical_max = 0;
    double digital_min = 0;
    double digital_max = 0;
    std::size_t samples_per_record = 0;
    std::size_t offset = 0;  ///< in bytes, within a record

    bool is_annotations() const { return label == "EDF Annotations" || label == "BDF Annotations"; }
};

struct Header {
    std::size_t sample_bytes = 2;  ///< 3 in BDF
    bool discontinuous = false;
    std::optional<Seconds> start_time;
    std::optional<std::uint64_t> record_count;  ///< empty if the recorder never wrote it
    Seconds record_s = 0;
    std::size_t record_bytes = 0;
    std::vector<Signal> signals;

    std::size_t bytes() const { return block_bytes * (signals.size() + 1); }
};

bool starts_header(std::string_view bytes);

/// Leaves the file at its first record.
Header read_header(File& file);

}  // namespace bedwatch::hal::edf

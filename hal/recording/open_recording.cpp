#include <algorithm>
#include <array>

#include "hal/os/strings.hpp"
#include "hal/recording/edf_header.hpp"
#include "hal/recording/readers.hpp"

namespace bedwatch::hal {
namespace {

constexpr std::array<std::string_view, 6> sound_magics{"RIFF", "RIFX", "RF64", "FORM", "fLaC", "OggS"};

struct OtherFormat {
    std::string_view magic;
    std::string_view advice;
};

constexpr std::array other_formats{
    OtherFormat{"PK\x03\x04", "a spreadsheet or a zip archive; save it as CSV, or unpack it"},
    OtherFormat{"\xD0\xCF\x11\xE0", "an old Excel or Word file; save it as CSV"},
    OtherFormat{"\x1F\x8B", "compressed with gzip; unpack it first"},
    OtherFormat{"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"},
    OtherFormat{"\3757zXZ", "compressed with xz; unpack it first"},
    OtherFormat{"SQLite format", "a database; `bedwatch report` and `bedwatch export` take the folder of a store"},
    OtherFormat{"%PDF", "a PDF"},
    OtherFormat{"ID3\x03", "an MP3; convert it to WAV"},
    OtherFormat{"ID3\x04", "an MP3; convert it to WAV"},
    OtherFormat{"{", "JSON"},
    OtherFormat{"<", "XML or HTML"},
};

}  // namespace

std::unique_ptr<Recording> open_recording(const RecordingSettings& settings) {
    File file = File::open(settings.path);
    if (settings.rate_hz && !(*settings.rate_hz >= min_sample_rate_hz && *settings.rate_hz <= max_sample_rate_hz)) {
        file.fail("a rate of " + short_number(*settings.rate_hz) + " Hz is outside " +
                  short_number(min_sample_rate_hz) + " to " + short_number(max_sample_rate_hz) + " Hz");
    }
    const std::string start(file.peek(edf::block_bytes));
    if (start.empty()) {
        file.fail("the file is empty");
    }
    const bool is_edf = edf::starts_header(start);
    if (is_edf || std::ranges::any_of(sound_magics, [&](std::string_view magic) { return start.starts_with(magic); })) {
        if (settings.rate_hz) {
            file.fail("this file states its own rate; --rate is only for CSV");
        }
        return is_edf ? read_edf(std::move(file), settings) : read_sound_file(std::move(file), settings);
    }
    for (const OtherFormat& format : other_formats) {
        if (start.starts_with(format.magic)) {
            file.fail("this is not EDF, BDF, WAV or CSV but " + std::string(format.advice));
        }
    }
    return read_csv(std::move(file), settings);
}

}  // namespace bedwatch::hal

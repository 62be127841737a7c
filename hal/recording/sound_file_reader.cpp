#include <sndfile.h>
#include <unistd.h>

#include <cmath>

#include "hal/os/handle.hpp"
#include "hal/os/shared_library.hpp"
#include "hal/os/strings.hpp"
#include "hal/recording/labels.hpp"
#include "hal/recording/readers.hpp"

namespace bedwatch::hal {
namespace {

inline constexpr SharedLibrary libsndfile("libsndfile.so.1");
BEDWATCH_IMPORT(libsndfile, sf_close);
BEDWATCH_IMPORT(libsndfile, sf_command);
BEDWATCH_IMPORT(libsndfile, sf_error);
BEDWATCH_IMPORT(libsndfile, sf_open_fd);
BEDWATCH_IMPORT(libsndfile, sf_readf_float);
BEDWATCH_IMPORT(libsndfile, sf_seek);
BEDWATCH_IMPORT(libsndfile, sf_strerror);

constexpr std::size_t sound_chunk_samples = 32'768;

/// A lone channel this fast is audio; a slower one was made from a sensor's readings.
constexpr int slowest_audio_hz = 2000;

/// Far more than the titles and padding that recorders put before the samples.
constexpr std::size_t max_wav_header_bytes = 64 << 10;

/// A tag added after a finished WAV is shorter than this.
constexpr std::uint64_t max_trailer_bytes = 1024;

/// As much as a WAV can hold.
constexpr std::uint64_t max_copied_bytes = std::uint64_t{4} << 30U;

/// An MP3's length may be an estimate, and its tags may hold a picture.
constexpr Seconds mp3_length_doubt_s = 1;
constexpr double mp3_tag_share = 0.05;

/// libsndfile jumps about in a file, which neither a pipe nor gzip allows.
File seekable(File& file) {
    if (file.size()) {
        return std::move(file);
    }
    constexpr std::size_t copy_chunk_bytes = 256 << 10;
    File copy = File::temporary(file.name());
    std::uint64_t copied = 0;
    for (std::string bytes; !(bytes = file.read_some(copy_chunk_bytes)).empty(); copy.write(bytes)) {
        copied += bytes.size();
        if (copied > max_copied_bytes) {
            file.fail("sound from a pipe or from gzip is limited to 4 GB; give the name of the unpacked file");
        }
    }
    copy.rewind();
    return copy;
}

/// libsndfile trusts the shorter of the header and the file without a word, so the two are compared here.
struct WavLength {
    bool cut_off = false;
    /// Where the samples begin, if they run on past the stated end: the recorder died before it wrote the length.
    std::optional<sf_count_t> unfinished_from;
};

WavLength check_wav_length(File& file) {
    const std::string_view header = file.peek(max_wav_header_bytes);
    if (header.size() < 8 || !header.starts_with("RIFF")) {
        return {};
    }
    const auto end_of_chunk = [&](std::uint64_t start) {
        std::uint64_t length = 0;
        for (std::size_t index = 8; index-- > 4;) {
            length = length << 8U | static_cast<unsigned char>(header[static_cast<std::size_t>(start) + index]);
        }
        return start + 8 + length;
    };
    WavLength length{.cut_off = file.size() < end_of_chunk(0) - 8};
    for (std::uint64_t start = 12; start + 8 <= header.size(); start = (end_of_chunk(start) + 1) / 2 * 2) {
        if (header.substr(static_cast<std::size_t>(start)).starts_with("data")) {
            const std::uint64_t end = end_of_chunk(start);
            if (end >= end_of_chunk(0) && file.size() > end + max_trailer_bytes) {
                length.unfinished_from = static_cast<sf_count_t>(start + 8);
            }
            break;
        }
    }
    return length;
}

std::optional<Rails> rails_of(int format) {
    switch (format & SF_FORMAT_SUBMASK) {
        case SF_FORMAT_PCM_S8:
        case SF_FORMAT_PCM_U8:
            return Rails{-1, 127.0F / 128};
        case SF_FORMAT_PCM_16:
        case SF_FORMAT_PCM_24:
        case SF_FORMAT_PCM_32:
            return Rails{-1, 32767.0F / 32768};
        default:
            return std::nullopt;
    }
}

class SoundFileReader final : public Recording {
public:
    SoundFileReader(File& file, const RecordingSettings& settings) : file_(seekable(file)) {
        const auto [cut_off, unfinished_from] = check_wav_length(file_);
        file_.rewind();
        sound_.reset(sf_open_fd(file_.descriptor(), SFM_READ, &format_, SF_FALSE));
        if (!sound_) {
            file_.fail(cut_off ? "the file is cut off inside its WAV header, before any samples"
                               : std::string("cannot be read as sound: ") + sf_strerror(nullptr));
        }
        if (unfinished_from) {
            reopen_without_header(*unfinished_from);
        }
        std::vector<Column> columns(static_cast<std::size_t>(format_.channels), {"", "", rate_hz()});
        // Nobody saves two sensors as an MP3, so its first channel will do.
        if (columns.size() == 1 || is_mp3()) {
            columns[0].assumed_role = format_.samplerate >= slowest_audio_hz ? Role::sound : Role::mat;
        }
        Selection selection = select_channels(columns, settings.map, file_);
        for (Channel& channel : selection.channels) {
            channel.rails = rails_of(format_.format);
        }
        adopt(std::move(selection));
        if (cut_off || file.is_cut_off()) {
            warn("the file is cut off after " + short_number(static_cast<double>(format_.frames) / rate_hz()) +
                 " s; read as far as it goes");
        } else if (unfinished_from) {
            warn("the file was cut off before its length was written; read as far as it goes");
        }
    }

    std::optional<double> progress() const override {
        return static_cast<double>(frames_read_) / static_cast<double>(std::max<sf_count_t>(1, format_.frames));
    }

private:
    double rate_hz() const { return format_.samplerate; }

    bool is_mp3() const { return (format_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG; }

    /// libsndfile stops at the end of the data or at the length that it expected, and says nothing of either.
    void check_mp3_length() {
        const Seconds read_s = static_cast<double>(frames_read_) / rate_hz();
        const auto used_bytes = static_cast<double>(::lseek(file_.descriptor(), 0, SEEK_CUR));
        if (static_cast<double>(format_.frames) / rate_hz() > read_s + mp3_length_doubt_s) {
            warn("the MP3 ends after " + short_number(read_s) + " s, sooner than it says; it may be cut off");
        } else if (used_bytes + max_trailer_bytes <
                   (1 - mp3_tag_share) * static_cast<double>(file_.size().value_or(0))) {
            warn("the MP3 holds more than the " + short_number(read_s) + " s that were read; convert it to WAV");
        }
    }

    void reopen_without_header(sf_count_t first_sample_byte) {
        format_.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (format_.format & SF_FORMAT_SUBMASK);
        sound_.reset();
        file_.rewind();
        sound_.reset(sf_open_fd(file_.descriptor(), SFM_READ, &format_, SF_FALSE));
        if (!sound_ ||
            sf_command(sound_.get(), SFC_SET_RAW_START_OFFSET, &first_sample_byte, sizeof first_sample_byte) != 0 ||
            sf_seek(sound_.get(), 0, SEEK_SET) != 0) {
            file_.fail("the file was cut off before its length was written, and its encoding cannot be read without");
        }
    }

    bool decode_more() override {
        const auto width = static_cast<std::size_t>(format_.channels);
        frames_.resize(sound_chunk_samples);
        const sf_count_t count = sf_readf_float(sound_.get(), frames_.data(), sf_count_t(frames_.size() / width));
        if (count <= 0) {
            if (sf_error(sound_.get()) != SF_ERR_NO_ERROR) {
                warn(std::string("read as far as the damage: ") + sf_strerror(sound_.get()));
            } else if (is_mp3()) {
                check_mp3_length();
            }
            return false;
        }
        const Seconds start = static_cast<double>(frames_read_) / rate_hz();
        for (std::size_t channel = 0; channel < channels().size(); ++channel) {
            std::size_t index = origins()[channel].column;
            for (float& sample : append(channel, start, static_cast<std::size_t>(count))) {
                sample = std::abs(frames_[index]) <= max_sample_value ? frames_[index] : missing_sample;
                index += width;
            }
        }
        frames_read_ += count;
        reached(static_cast<double>(frames_read_) / rate_hz());
        return true;
    }

    File file_;
    SF_INFO format_{};
    Handle<SNDFILE, &sf_close> sound_;
    std::vector<float> frames_;
    sf_count_t frames_read_ = 0;
};

}  // namespace

std::unique_ptr<Recording> read_sound_file(File file, const RecordingSettings& settings) {
    return std::make_unique<SoundFileReader>(file, settings);
}

}  // namespace bedwatch::hal

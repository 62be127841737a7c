#include <sndfile.h>

#include <cmath>

#include "hal/recording/labels.hpp"
#include "hal/recording/readers.hpp"
#include "hal/text/strings.hpp"

namespace bedwatch::hal {
namespace {

constexpr std::size_t sound_chunk_samples = 32'768;

/// A lone channel this fast is audio; a slower one was made from a sensor's readings.
constexpr int slowest_audio_hz = 2000;

/// libsndfile shortens a cut-off file without a word, so the length in the header is checked here.
bool is_shorter_than_stated(File& file) {
    const std::string_view start = file.peek(8);
    if (start.size() < 8 || !start.starts_with("RIFF")) {
        return false;
    }
    std::uint64_t stated = 0;
    for (std::size_t index = 8; index-- > 4;) {
        stated = stated << 8U | static_cast<unsigned char>(start[index]);
    }
    return file.size() < stated;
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
    SoundFileReader(File file, const RecordingSettings& settings) : file_(std::move(file)) {
        if (!file_.size()) {
            file_.fail("a WAV cannot be read from a pipe; give the name of the file");
        }
        const bool cut_off = is_shorter_than_stated(file_);
        file_.rewind();
        sound_.reset(sf_open_fd(file_.descriptor(), SFM_READ, &format_, SF_FALSE));
        if (!sound_) {
            file_.fail(cut_off ? "the file is cut off inside its WAV header, before any samples"
                               : std::string("cannot be read as WAV: ") + sf_strerror(nullptr));
        }
        std::vector<Column> columns(static_cast<std::size_t>(format_.channels), {"", "", rate_hz()});
        if (columns.size() == 1) {
            columns[0].assumed_role = format_.samplerate >= slowest_audio_hz ? Role::sound : Role::mat;
        }
        Selection selection = select_channels(columns, settings.map, file_);
        for (Channel& channel : selection.channels) {
            channel.rails = rails_of(format_.format);
        }
        adopt(std::move(selection));
        if (cut_off) {
            warn("the file is cut off after " + short_number(static_cast<double>(format_.frames) / rate_hz()) +
                 " s; read as far as it goes");
        }
    }

    std::optional<double> progress() const override {
        return static_cast<double>(frames_read_) / static_cast<double>(std::max<sf_count_t>(1, format_.frames));
    }

private:
    double rate_hz() const { return format_.samplerate; }

    bool decode_more() override {
        const auto width = static_cast<std::size_t>(format_.channels);
        frames_.resize(sound_chunk_samples);
        const sf_count_t count = sf_readf_float(sound_.get(), frames_.data(), sf_count_t(frames_.size() / width));
        if (count <= 0) {
            if (sf_error(sound_.get()) != SF_ERR_NO_ERROR) {
                warn(std::string("read as far as the damage: ") + sf_strerror(sound_.get()));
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
    std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound_{nullptr, sf_close};
    std::vector<float> frames_;
    sf_count_t frames_read_ = 0;
};

}  // namespace

std::unique_ptr<Recording> read_sound_file(File file, const RecordingSettings& settings) {
    return std::make_unique<SoundFileReader>(std::move(file), settings);
}

}  // namespace bedwatch::hal

#pragma once

#include <deque>
#include <string>
#include <vector>

#include "hal/recording/file.hpp"
#include "hal/recording/recording.hpp"

namespace bedwatch::hal {

struct EdfSignal {
    Channel channel;        ///< its rails, if it has any, are the range that the file holds
    Rails range = {-1, 1};  ///< for a channel without rails; samples beyond it are clipped
    std::string unit = {};
};

struct EdfSettings {
    std::vector<EdfSignal> signals;
    std::optional<Seconds> start_time = std::nullopt;  ///< Unix time of moment zero
    std::string bed = {};
};

/// Writes EDF+, or BDF+ if the path ends in `.bdf`, with roles as labels. Blocks are dated from zero and come at
/// their channel's rate; samples that never come are kept as gaps. Throws RecordingError.
class EdfWriter final : public SampleSink {
public:
    EdfWriter(const std::string& path, const EdfSettings& settings);

    void push(const SampleBlock& block) override;
    void annotate(Seconds time, std::string_view text);

    /// Writes the records that end by `time`; later samples for them are dropped. The file is complete
    /// after every call, so there is nothing to close.
    void write_until(Seconds time);

    /// Returns once what has been written is on the disk.
    void sync() { file_.sync(); }

    Seconds record_s() const { return record_s_; }

private:
    struct Track {
        double rate_hz = 0;
        std::size_t per_record = 0;
        double low = 0;
        double high = 0;
        std::deque<float> waiting = {};  ///< from the first sample of the next record
        double next = 0;                 ///< the sample's number at which the last block ended
    };

    std::string header(const EdfSettings& settings) const;
    void append_record(std::string& bytes);
    void append_annotations(std::string& bytes);
    void commit(std::string& bytes);
    void skip_long_gap(std::int64_t end);

    File file_;
    std::size_t sample_bytes_;
    Seconds record_s_;
    Seconds first_onset_s_;
    std::vector<Track> tracks_;
    std::deque<Annotation> annotations_;
    std::int64_t next_record_ = 0;
    std::uint64_t written_ = 0;
};

}  // namespace bedwatch::hal

#pragma once

#include <deque>
#include <string>
#include <vector>

#include "hal/os/file.hpp"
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
/// their channel's rate; samples that never come are kept as gaps. Throws FileError.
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

    /// About a second: exactly one, unless the fastest rate is not a whole number.
    Seconds record_s() const { return record_s_; }

private:
    struct Track {
        ChannelId id;
        std::size_t per_record = 0;
        double low = 0;
        double high = 0;
        std::deque<float> waiting = {};  ///< from the first sample of the next record
    };

    void place(Track& track, double number, float sample) const;
    void append_samples(Track& track, std::string& bytes) const;
    void append_annotations(std::string& bytes);
    void note_gap();
    void commit(std::string& bytes);

    File file_;
    std::size_t sample_bytes_;
    Seconds record_s_;
    Seconds first_onset_s_;
    std::vector<Track> tracks_;
    std::deque<Annotation> annotations_;
    std::uint64_t records_ = 0;
    bool in_gap_ = false;
};

/// Mends a file whose writer was killed: drops a part of a record at its end and corrects the header's count.
/// Returns its length.
Seconds mend_edf(const std::string& path);

}  // namespace bedwatch::hal

#pragma once

#include <deque>

#include "daemon/history/store/batch.hpp"
#include "pipeline/dsp/resampler.hpp"

namespace bedwatch::history {

/// Whether a channel's samples may be stored at all.
bool may_store(const Channel& channel, bool sound_allowed);

/// The last minutes of every channel that is stored, on each channel's own even grid, with the agitator
/// and the pressure switch as channels.
class SampleBacklog {
public:
    SampleBacklog(const Run& run, bool sound_allowed);

    const std::vector<Channel>& channels() const { return channels_; }
    void add(const Batch& batch);
    void forget_before(Seconds time);

    /// Pushes every piece that reaches into the span, dated from `origin`.
    void read(Seconds from, Seconds to, Seconds origin, SampleSink& sink) const;

    /// The lowest and highest sample of the pieces that end after `from`.
    std::optional<Rails> extent(std::size_t channel, Seconds from) const;

private:
    struct Piece {
        double first = 0;  ///< the sample's number since the start of the run
        std::vector<float> samples;

        double end() const { return first + static_cast<double>(samples.size()); }
    };

    struct Input {
        double rate_hz = 0;
        std::optional<std::size_t> channel;
        std::optional<dsp::Resampler> muffler = std::nullopt;
        double next = never;  ///< the number that the next sample is due to have
        double next_muffled = 0;
    };

    std::size_t add_channel(const Channel& channel);
    void add_block(Input& input, Seconds start, std::span<const float> samples);
    void add_samples(Input& input, std::span<const float> samples);
    void add_lines(Seconds until);
    void keep(std::size_t channel, double first, std::span<const float> samples);

    std::vector<Channel> channels_;
    std::vector<std::deque<Piece>> pieces_;
    std::vector<Input> inputs_;
    std::optional<std::size_t> agitator_;
    std::optional<std::size_t> presence_;
    Lines lines_;
    double next_line_sample_ = 0;
};

}  // namespace bedwatch::history

#pragma once

#include <vector>

#include "pipeline/types/samples.hpp"

namespace bedwatch::input {

/// The last seconds of one channel on an even time base: gaps are filled and marked, overlaps
/// dropped, and the drift of the sensor's clock followed.
class ChannelBuffer {
public:
    /// Counts samples from the start of the pipeline.
    using Index = std::int64_t;

    struct Flaws {
        float missing = 0;  ///< shares of the samples asked about
        float clipped = 0;
        float dropped = 0;  ///< the part of `missing` that a loose contact threw to a rail
    };

    ChannelBuffer(const Channel& channel, Seconds start, Seconds keep_s);

    void push(Seconds start, std::span<const float> samples);

    /// Stops waiting for samples before `time` and marks them missing.
    void give_up_until(Seconds time);

    const Channel& channel() const { return channel_; }
    double position_of(Seconds time) const { return (time - origin_) * channel_.rate_hz; }

    /// The first sample at or after `time`.
    Index index_of(Seconds time) const;

    Index begin() const { return begin_; }
    Index end() const { return begin_ + static_cast<Index>(size_); }
    Seconds end_time() const { return origin_ + static_cast<double>(end()) / channel_.rate_hz; }

    /// From `begin` to `end`, always finite.
    std::span<const float> samples() const { return {values_.data(), size_}; }

    /// What is no longer or not yet held counts as missing.
    Flaws flaws(Index from, Index to) const;

private:
    void make_room(std::size_t count);
    void append(std::span<const float> samples);
    void append_missing(Index count);

    Channel channel_;
    Rails clip_levels_;
    float largest_step_;
    Seconds origin_;
    std::size_t keep_;
    Index begin_;
    std::size_t size_;
    std::vector<float> values_;
    std::vector<std::uint8_t> marks_;
    bool has_had_data_ = false;
};

}  // namespace bedwatch::input

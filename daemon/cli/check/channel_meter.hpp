#pragma once

#include <array>

#include "pipeline/types/samples.hpp"

namespace bedwatch::cli {

/// Measures one channel as its device gives it, before any filter.
class ChannelMeter {
public:
    explicit ChannelMeter(const Channel& channel) : channel_(channel) {}

    /// `now` is when the block arrived.
    void add(const SampleBlock& block, Seconds now);

    const Channel& channel() const { return channel_; }
    std::uint64_t samples() const { return count_; }
    double mean() const { return count_ > 0 ? sum_ / static_cast<double>(count_) : 0; }

    /// From the lowest sample to the highest: of all, and since the last call.
    double swing() const { return whole_.width(); }
    double take_recent_swing();

    /// The RMS of white noise with the same second differences, which slow signals hardly touch.
    double noise() const;

    double clipped_share() const {
        return count_ > 0 ? static_cast<double>(clipped_) / static_cast<double>(count_) : 0;
    }

    /// What the device says, and what came by our clock. The second is empty until it can be told.
    double stated_rate_hz() const { return stated_rate_hz_; }
    std::optional<double> true_rate_hz() const;

private:
    struct Extent {
        float low = std::numeric_limits<float>::infinity();
        float high = -std::numeric_limits<float>::infinity();
        void include(float sample);
        double width() const { return high >= low ? high - low : 0; }
    };

    Channel channel_;
    std::uint64_t count_ = 0;
    std::uint64_t clipped_ = 0;
    double sum_ = 0;
    double squared_differences_ = 0;
    std::array<float, 2> before_{};
    Extent whole_;
    Extent recent_;
    double stated_rate_hz_ = 0;
    std::uint64_t first_block_ = 0;
    Seconds first_arrival_ = never;
    Seconds last_arrival_ = never;
};

}  // namespace bedwatch::cli

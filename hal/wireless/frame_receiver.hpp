#pragma once

#include <map>

#include "hal/wireless/frame.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::hal {

/// Turns a module's frames into blocks on the hub's clock: in order, once each, and dated when
/// they were taken, however late they come. Time is an argument.
class FrameReceiver {
public:
    explicit FrameReceiver(std::vector<Channel> channels) : channels_(std::move(channels)) {}

    /// Throws FrameError, and changes nothing, when a channel is not at the rate it was declared with.
    void receive(Frame frame, Seconds arrival);

    struct Ready {
        std::size_t channel = 0;
        Seconds start = 0;
        SampleRun run;
    };

    /// What is in order, and what has waited long enough for the frame before it. A short gap comes as
    /// missing samples, so that it cannot be taken for jitter.
    std::vector<Ready> release(Seconds now);

    /// Frames that never came, or came after their turn.
    std::uint64_t lost() const { return lost_; }

    /// When a frame last came in time to be of use.
    Seconds last_heard() const { return last_heard_; }

    /// Empty once the module has been silent for a minute.
    std::optional<float> battery_percent(Seconds now) const;

private:
    struct Waiting {
        Frame frame;
        Seconds arrival = 0;
    };

    /// All that a restart of the module makes void. Times are on its clock.
    struct Session {
        std::uint32_t boot = 0;
        std::uint32_t next_sequence = 0;
        Seconds offset = 0;  ///< from its clock to the hub's
        Seconds newest = 0;
        Seconds released_to = never;
        std::map<std::uint32_t, Waiting> waiting = {};
        std::map<std::size_t, std::uint64_t> next_counters = {};  ///< by channel
    };

    std::optional<std::size_t> index_of(ChannelId id) const;
    bool was_earlier_boot(std::uint32_t boot) const;

    std::vector<Channel> channels_;
    std::optional<Session> session_;
    RingBuffer<std::uint32_t, 8> earlier_boots_;
    Seconds last_heard_ = never;
    std::optional<int> battery_percent_;
    std::uint64_t lost_ = 0;
};

}  // namespace bedwatch::hal

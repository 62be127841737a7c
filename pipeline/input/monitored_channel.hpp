#pragma once

#include <map>

#include "pipeline/input/hum_detector.hpp"
#include "pipeline/input/step_reader.hpp"

namespace bedwatch::input {

/// One channel's samples, and whether its sensor is working.
class MonitoredChannel {
public:
    MonitoredChannel(const Channel& channel, Seconds start, Seconds max_lead_s);

    void push(Seconds start, std::span<const float> samples) { buffer_.push(start, samples); }

    /// Judges what has arrived up to `now`; once a step.
    void inspect(Seconds now, bool powered_off);

    /// Allocates when first asked for a rate.
    StepReader& reader_at(double rate_hz) {
        return readers_.try_emplace(rate_hz, buffer_.channel().rate_hz, rate_hz).first->second;
    }

    const ChannelBuffer& buffer() const { return buffer_; }
    ChannelId id() const { return buffer_.channel().id; }
    Health health() const { return health_; }
    bool working() const { return health_ == Health::working; }
    bool faulty() const { return !working() && health_ != Health::starting && health_ != Health::powered_off; }

    /// Samples are arriving on time.
    bool live() const { return live_; }

    /// Looks like a fault, though not yet for long enough to be called one.
    bool suspect() const;

    /// For a channel that is on or off: whether it was on in the last step that had samples.
    bool is_on() const { return on_; }

private:
    void inspect_step(ChannelBuffer::Index from, ChannelBuffer::Index to);
    std::optional<Health> fault() const;

    ChannelBuffer buffer_;
    std::map<double, StepReader> readers_;
    std::optional<HumDetector> hum_;
    Seconds inspected_until_;
    Seconds missing_for_s_ = 0;
    Seconds dropped_for_s_ = 0;
    Seconds flat_for_s_ = 0;
    Seconds railed_for_s_ = 0;
    Seconds sound_for_s_ = 0;
    float last_value_ = 0;
    Health health_ = Health::starting;
    bool live_ = false;
    bool on_ = false;
};

}  // namespace bedwatch::input

#pragma once

#include "pipeline/types/command.hpp"
#include "pipeline/types/outputs.hpp"
#include "pipeline/types/ring_buffer.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::alarms {

/// Runs the agitator in bursts, with gaps in which the sensors can listen.
class Agitator {
public:
    void update(Seconds now, std::optional<int> rouse_level, const AlarmSettings& settings);

    /// One strong burst that a person has asked for.
    CommandResult request(Seconds now, const AlarmSettings& settings);

    void write(Seconds now, Outputs& outputs) const;

private:
    /// Enough to rouse a sleeper or to try the motor, and too few to shake one for long.
    static constexpr std::size_t most_requests = 5;
    static constexpr Seconds request_window_s = 600;

    bool listening(Seconds now, const AlarmSettings& settings) const {
        return now < burst_ends_ + settings.listening_gap_s;
    }
    void start(Seconds now, Agitation strength, const AlarmSettings& settings);

    RingBuffer<Seconds, most_requests> requests_;
    Agitation strength_ = Agitation::off;
    Seconds burst_began_ = never;
    Seconds burst_ends_ = never;
    Seconds rousing_since_ = never;
    Agitation last_wanted_ = Agitation::off;
};

}  // namespace bedwatch::alarms

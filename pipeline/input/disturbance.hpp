#pragma once

#include "pipeline/types/ring_buffer.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::input {

/// When one of the hub's own outputs was reaching the sensors.
class Disturbance {
public:
    /// `tail_s` is how long the effect outlasts the output.
    explicit Disturbance(Seconds tail_s) : tail_s_(tail_s) {}

    void note(Seconds from, Seconds to) {
        if (!spans_.empty() && from <= spans_.back().to) {
            spans_.back().to = std::max(spans_.back().to, to + tail_s_);
        } else {
            spans_.push({from, to + tail_s_});
        }
    }

    bool during(Seconds from, Seconds to) const {
        for (std::size_t age = 0; age < spans_.size() && spans_.back(age).to >= from; ++age) {
            if (spans_.back(age).from < to) {
                return true;
            }
        }
        return false;
    }

    bool at(Seconds time) const { return during(time, time); }

private:
    struct Span {
        Seconds from = 0;
        Seconds to = 0;
    };

    Seconds tail_s_;
    RingBuffer<Span, 64> spans_;
};

struct Disturbances {
    Disturbance agitator{0.5};  ///< a motor spins down and a mattress rings
    Disturbance sounder{0.6};   ///< a loudspeaker lags and a room echoes
};

}  // namespace bedwatch::input

#pragma once

#include "pipeline/dsp/beat_rate.hpp"

namespace bedwatch::ecg_ppg {

/// The rate of beats that are known one by one. It is `BeatRate`'s mean, except that a dangerously
/// slow heart shows after two intervals, and that no rate is too slow to be shown.
class PulseRate {
public:
    /// How a beat follows the one before.
    enum class Link : std::uint8_t {
        direct,   ///< there was no beat between them
        suspect,  ///< there may have been: the interval counts only towards a run of slow ones
        broken,   ///< the time between them is no interval
    };

    explicit PulseRate(const DetectionSettings& settings);

    void add(Seconds beat, Link link);
    void clear();
    dsp::BeatRate::Estimate at(Seconds now) const;

private:
    dsp::BeatRate mean_;
    Seconds slow_interval_s_;
    RingBuffer<Seconds, 3> run_;  ///< the newest beats with no break between them
};

}  // namespace bedwatch::ecg_ppg

#pragma once

#include "pipeline/types/ring_buffer.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::dsp {

/// Turns the times of heartbeats into a rate, and says whether the rhythm is irregular.
class BeatRate {
public:
    /// The rate is the mean over this long, as on bedside monitors.
    static constexpr Seconds window_s = 10;

    struct Estimate {
        std::optional<float> per_minute;  ///< empty when stale, out of range or from too few beats
        float coverage = 0;               ///< share of the window that the intervals fill, 0 to 1
        bool irregular = false;
    };

    explicit BeatRate(Range beats_per_minute) : range_(beats_per_minute) {}

    /// Beats come in order. The time since the one before is taken as a true interval.
    void add(Seconds beat);

    /// Beats may have gone unseen (a gap, movement, noise), so the next one closes no interval.
    void interrupt() { last_beat_ = never; }

    void clear();

    /// `now` is the moment up to which beats have been looked for.
    Estimate at(Seconds now) const;

private:
    struct Interval {
        Seconds end = 0;
        Seconds length = 0;
    };
    struct Sum {
        int count = 0;
        Seconds length = 0;
        double per_minute() const { return 60 * count / length; }
    };

    void watch_for_fall();
    double mean_rate(Seconds now) const;
    Sum sum_since(Seconds from) const;
    bool irregular_since(Seconds from) const;

    Range range_;
    Seconds last_beat_ = never;
    Seconds fell_at_ = never;
    RingBuffer<Interval, 64> intervals_;
};

}  // namespace bedwatch::dsp

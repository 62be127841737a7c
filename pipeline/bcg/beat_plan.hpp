#pragma once

#include <cmath>

#include "pipeline/dsp/band_splitter.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::bcg {

/// Plain beats are followed down to this interval in every profile, so that a failing heart keeps its alarm.
inline constexpr Seconds slowest_interval_s = 3;

inline std::size_t samples_in(Seconds span, double rate_hz) {
    return static_cast<std::size_t>(std::lround(span * rate_hz));
}

/// Where one sensor's heartbeats are looked for.
struct BeatPlan {
    double rate_hz = 0;  ///< a multiple of 50 Hz
    dsp::Band band;
    /// Where the band of the heart's first harmonics starts; empty when breathing may reach into it.
    std::optional<double> swell_from_hz;
    Range beats_per_minute;

    /// Both reach past the range, so that a heart outside it is not taken for half or twice its rate.
    Seconds shortest_interval() const { return 60 / (1.25 * beats_per_minute.high); }
    Seconds longest_interval() const { return 60 / (0.9 * beats_per_minute.low); }
};

}  // namespace bedwatch::bcg

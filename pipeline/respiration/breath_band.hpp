#pragma once

#include <cmath>

#include "pipeline/dsp/band_splitter.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::respiration {

/// The rate at which the sensor is read: movement and shaking lie below 16 Hz.
inline constexpr double body_rate_hz = 50;

/// The rate of the breathing trace: six samples in the fastest breath.
inline constexpr double trace_rate_hz = 10;

inline std::size_t trace_samples(Seconds span) { return static_cast<std::size_t>(std::lround(span * trace_rate_hz)); }

/// Where to look for breathing, for one kind of sensor and one profile.
struct BreathBand {
    BreathBand(const DetectionSettings& settings, Role role);

    bool measures(Seconds period) const;

    Range period_s;       ///< of the breaths that can be measured
    dsp::Band pass;       ///< of the trace that breaths are found on
    Seconds delay_s = 0;  ///< of that trace
    /// The band that the user or `classic` has set: a rhythm outside it counts as stopped.
    std::optional<Range> exact_hz;
    /// The sensor feels the bed, so also machines, and may show two bumps for each breath.
    bool on_bed = true;
    /// An adult's breaths are so slow that a room's rumble, which is strongest there, draws their like.
    bool among_rumble;
    /// The unevenness of the strokes up to which they are whole breaths. Infants breathe unevenly by nature.
    float natural_unevenness;
    /// The least stroke that counts, as a share of a recent breath.
    float stroke_share;
};

}  // namespace bedwatch::respiration

#pragma once

#include <array>

#include "pipeline/types/samples.hpp"
#include "pipeline/types/worn_settings.hpp"

namespace bedwatch {

enum class Profile : std::uint8_t { infant, child, adult, classic };

struct Range {
    double low = 0;
    double high = 0;
    bool contains(double value) const { return value >= low && value <= high; }
    bool operator==(const Range&) const = default;
};

/// How breaths and beats are found. Fixed for the life of a pipeline.
struct DetectionSettings {
    Profile profile = Profile::infant;
    Range breaths_per_minute;  ///< the rates that can be measured
    Range beats_per_minute;
    /// When set, the mat's trace is exactly this band, and a rhythm that leaves it counts as stopped.
    std::optional<Range> breathing_band_hz;
    std::optional<Range> heart_band_hz;
    double airway_share = 0.3;  ///< of the remembered peak, that an out-breath must reach
    WornSettings worn;
    bool operator==(const DetectionSettings&) const = default;
};

/// Seconds from the last breath or beat to ALERT0, ALERT1 and ALERT2.
using Ladder = std::array<Seconds, 3>;

/// An empty limit is switched off.
struct Limits {
    std::optional<double> low;
    std::optional<double> high;
};

/// When and how the hub speaks up. Can be replaced while monitoring.
struct AlarmSettings {
    Ladder apnea_s{};
    Ladder no_heartbeat_s{10, 10, 10};
    Limits heart_rate;
    std::optional<double> heart_rate_very_low;  ///< sounds the siren, where the low limit only warns
    Limits respiration;
    Limits spo2{.low = 88, .high = {}};
    Limits temperature_c;
    Limits systolic_mmhg;
    Limits relative_cardiac_output;
    Seconds rate_delay_s = 5;
    Seconds movement_limit_s = 90;  ///< how long movement may stand in for breathing
    int rousings = 3;               ///< this many within the window escalate; 0 for never
    Seconds rousing_window_s = 300;
    bool repeated_apnea_sounds = true;  ///< or is only listed
    /// Level 0 only lists the alarm, since healthy sleep is often irregular; 1 sounds it; empty is off.
    std::optional<int> heart_irregular = 0;
    std::optional<int> respiration_irregular = 0;
    bool seizure = false;
    bool prone = false;
    bool breath_tick = false;
    double battery_low_percent = 20;
    Seconds rearm_after_s = 30;  ///< of steady breathing in standby
    Seconds gentle_burst_s = 0.8;
    Seconds strong_burst_s = 1.5;
    Seconds listening_gap_s = 5;
};

struct PipelineSettings {
    DetectionSettings detection;
    AlarmSettings alarms;
};

PipelineSettings defaults_for(Profile profile);

std::string_view name(Profile profile);

}  // namespace bedwatch

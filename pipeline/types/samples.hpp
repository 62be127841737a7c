#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace bedwatch {

/// A span of time, or a moment on the caller's monotonic clock.
using Seconds = double;

/// The moment of something that has not happened: earlier than any other.
inline constexpr Seconds never = -std::numeric_limits<Seconds>::infinity();

/// Stands in for a sample that was not taken.
inline constexpr float missing_sample = std::numeric_limits<float>::quiet_NaN();

/// What a channel measures, whatever device or file it comes from.
enum class Role : std::uint8_t {
    mat,
    chamber,
    sound,
    airway,
    airway_short,  ///< the short-pulse reading of a humidity sensor that gives two
    effort,
    ecg,
    bcg,
    ppg,
    ppg_red,
    ppg_ir,
    accel_x,  ///< in g, as are the other two axes
    accel_y,
    accel_z,
    temperature,  ///< in degrees Celsius
    presence,     ///< over 0.5 while the pressure switch is closed
    agitator,     ///< in a recording: over 0.5 while the agitator ran
};
inline constexpr std::size_t role_count = static_cast<std::size_t>(Role::agitator) + 1;

/// Twice what eight pads, both microphones and a full worn module need.
inline constexpr std::size_t max_channels = 48;
inline constexpr double min_sample_rate_hz = 0.1;
inline constexpr double max_sample_rate_hz = 192'000;

/// A role and which one of that role: `mat` is number 1, `mat2` number 2, up to 9.
struct ChannelId {
    Role role = Role::mat;
    int number = 1;
    bool operator==(const ChannelId&) const = default;
};

/// The values at which a converter clips.
struct Rails {
    float low = 0;
    float high = 0;
    bool operator==(const Rails&) const = default;
};

struct Channel {
    ChannelId id;
    double rate_hz = 0;
    std::optional<Rails> rails = std::nullopt;
    bool operator==(const Channel&) const = default;
};

/// Evenly spaced samples of one channel. `start` is the moment of the first.
struct SampleBlock {
    std::size_t channel = 0;
    Seconds start = 0;
    double rate_hz = 0;
    std::span<const float> samples;
};

class SampleSink {
public:
    virtual ~SampleSink() = default;
    virtual void push(const SampleBlock& block) = 0;
};

std::string_view name(Role role);
std::string name(ChannelId id);

/// Reads `mat`, `ECG2` and the like, in any letter case.
std::optional<ChannelId> parse_channel_id(std::string_view text);

}  // namespace bedwatch

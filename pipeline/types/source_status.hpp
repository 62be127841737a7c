#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch {

/// What a source's events are evidence of. Fusion weighs sources by this alone.
enum class Evidence : std::uint8_t {
    airflow,              ///< air really moves
    effort,               ///< the chest moves
    derived_respiration,  ///< a heart signal swells with breathing: too weak to overrule the two above
    vibration,            ///< beats felt through the bed or body, which a turn can hide
    pulse,                ///< beats from ECG or PPG
};

/// What a source of breaths or beats is worth now, from least to most. A group of sources has the best of theirs.
enum class SourceStatus : std::uint8_t {
    absent,     ///< only of a group: there is no such source
    failed,     ///< its sensor has a fault
    rejected,   ///< what it finds is not this sleeper's rhythm
    backup,     ///< a better source decides for now
    obscured,   ///< its samples show nothing just now
    searching,  ///< it works, and has not found the rhythm or has lost it
    following,  ///< it follows this sleeper: its events put off an alarm, and its silence raises one
};

/// Why a source has its status, in the order of the statuses. Each has one row in source_status.cpp.
enum class SourceReason : std::uint8_t {
    no_data,
    flat,
    railed,
    hum,
    out_of_step,
    no_modulation,
    outweighed,
    direct_sensor,
    starting,
    powered_off,
    samples_missing,
    lead_suspect,
    own_alarm,
    rocking,
    no_rhythm,
    too_small,
    weak,
    noise,
    silence,
    rhythm,
};

SourceStatus status_for(SourceReason reason);

/// One source as the user sees it.
struct SourceState {
    ChannelId channel;
    Evidence evidence = Evidence::effort;
    SourceReason reason = SourceReason::starting;
    std::optional<float> probability = std::nullopt;  ///< of a recent breath, from a source that weighs it

    SourceStatus status() const { return status_for(reason); }
};

/// Two for each channel, and those that combine channels.
inline constexpr std::size_t max_sources = 2 * max_channels + 8;

std::string_view name(Evidence evidence);
std::string_view name(SourceStatus status);
std::string_view name(SourceReason reason);

}  // namespace bedwatch

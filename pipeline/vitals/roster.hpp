#pragma once

#include <memory>

#include "pipeline/settings.hpp"
#include "pipeline/vitals/analyser.hpp"

namespace bedwatch {
struct WornState;
}

namespace bedwatch::vitals {

/// The analysers for a set of channels. They step in the order added, so each can read the
/// reports of those before it.
struct Roster {
    const DetectionSettings& settings;
    const std::vector<Channel>& channels;
    std::vector<std::unique_ptr<Source>> sources = {};
    std::vector<std::unique_ptr<Gauge>> gauges = {};

    std::vector<std::size_t> channels_with(Role role) const;
    std::optional<std::size_t> find(ChannelId id) const;

    /// The source of beats whose main input is `channel`, or null.
    const Source* beat_source(std::size_t channel) const;
};

void add_beat_sources(Roster& roster);    ///< mat, chamber and BCG
void add_pulse_sources(Roster& roster);   ///< ECG and PPG, and breathing from the worn channels
void add_breath_sources(Roster& roster);  ///< mat, chamber and effort
void add_air_sources(Roster& roster);     ///< sound and airway
void add_gauges(Roster& roster, WornState& state);

}  // namespace bedwatch::vitals

#include "pipeline/vitals/motion_inputs.hpp"
#include "pipeline/vitals/pulse/pulse_source.hpp"

namespace bedwatch::vitals {
namespace {

// The colours of an oximeter all see one pulse, and infrared sees it better than red.
std::vector<std::size_t> pulse_channels(const Roster& roster) {
    for (const Role role : {Role::ppg, Role::ppg_ir}) {
        if (auto channels = roster.channels_with(role); !channels.empty()) {
            return channels;
        }
    }
    return roster.channels_with(Role::ppg_red);
}

void add_beats(Roster& roster, pulse::Modality modality, const std::vector<std::size_t>& channels) {
    for (const std::size_t channel : channels) {
        roster.sources.push_back(std::make_unique<pulse::PulseSource>(
            modality, with_accelerometer(roster, {channel, pulse::working_rate_hz(modality)}), roster.settings));
    }
}

}  // namespace

void add_pulse_sources(Roster& roster) {
    add_beats(roster, pulse::Modality::ecg, roster.channels_with(Role::ecg));
    add_beats(roster, pulse::Modality::ppg, pulse_channels(roster));
}

}  // namespace bedwatch::vitals

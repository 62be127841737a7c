#include "pipeline/vitals/air/airway_source.hpp"
#include "pipeline/vitals/air/sound_source.hpp"
#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

void add_air_sources(Roster& roster) {
    for (const std::size_t channel : roster.channels_with(Role::sound)) {
        roster.sources.push_back(std::make_unique<air::SoundSource>(roster.settings, channel));
    }
    for (const std::size_t channel : roster.channels_with(Role::airway)) {
        const Channel& sensor = roster.channels[channel];
        std::vector<Input> inputs{{channel, air::AirwaySource::rate_hz}};
        if (const auto short_pulse = roster.find({Role::airway_short, sensor.id.number})) {
            inputs.push_back({*short_pulse, air::AirwaySource::rate_hz});
        }
        roster.sources.push_back(std::make_unique<air::AirwaySource>(roster.settings, inputs, sensor.rate_hz));
    }
}

}  // namespace bedwatch::vitals

#include "pipeline/vitals/breath/breath_source.hpp"
#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

void add_breath_sources(Roster& roster) {
    for (const Role role : {Role::mat, Role::chamber, Role::effort}) {
        for (const std::size_t channel : roster.channels_with(role)) {
            roster.sources.push_back(std::make_unique<breath::BreathSource>(breath::BreathBand(roster.settings, role),
                                                                            channel, roster.channels[channel].rate_hz,
                                                                            roster.beat_source(channel)));
        }
    }
}

}  // namespace bedwatch::vitals

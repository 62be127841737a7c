#include "pipeline/vitals/motion_inputs.hpp"
#include "pipeline/vitals/pulse/correlation_source.hpp"
#include "pipeline/vitals/pulse/envelope_breath_source.hpp"
#include "pipeline/vitals/pulse/moving_pulse_source.hpp"
#include "pipeline/vitals/pulse/pulse_source.hpp"

namespace bedwatch::vitals {
namespace {

using ChannelList = std::vector<std::size_t>;

// The colours of an oximeter all see one pulse, and infrared sees it better than red.
ChannelList pulse_channels(const Roster& roster) {
    for (const Role role : {Role::ppg, Role::ppg_ir}) {
        if (auto channels = roster.channels_with(role); !channels.empty()) {
            return channels;
        }
    }
    return roster.channels_with(Role::ppg_red);
}

void add_beats(Roster& roster, pulse::Modality modality, const ChannelList& channels) {
    for (const std::size_t channel : channels) {
        roster.sources.push_back(std::make_unique<pulse::PulseSource>(
            modality, with_accelerometer(roster, {channel, pulse::working_rate_hz(modality)}), roster.settings));
    }
}

void add_moving_pulse(Roster& roster, const ChannelList& ppgs) {
    if (ppgs.empty()) {
        return;
    }
    constexpr double rate_hz = pulse::working_rate_hz(pulse::Modality::ppg);
    std::vector<Input> inputs = with_accelerometer(roster, {ppgs.front(), rate_hz});
    if (inputs.size() == 1) {
        return;
    }
    std::vector<const Source*> still_sources;
    for (const std::size_t channel : ppgs) {
        still_sources.push_back(roster.beat_source(channel));
        if (channel != ppgs.front()) {
            inputs.push_back({channel, rate_hz});
        }
    }
    roster.sources.push_back(std::make_unique<pulse::MovingPulseSource>(std::move(inputs), std::move(still_sources),
                                                                        roster.settings.beats_per_minute));
}

void add_correlation(Roster& roster, std::size_t first, std::size_t second) {
    using pulse::CorrelationSource;
    const auto member = [&](std::size_t channel) {
        return CorrelationSource::Member{roster.channels[channel].id.role, roster.beat_source(channel)};
    };
    std::vector<Input> inputs = with_accelerometer(roster, {first, CorrelationSource::rate_hz});
    inputs.push_back({second, CorrelationSource::rate_hz});
    roster.sources.push_back(std::make_unique<CorrelationSource>(
        std::move(inputs), std::array{member(first), member(second)}, roster.settings.beats_per_minute));
}

void add_envelope_breathing(Roster& roster, std::size_t channel) {
    roster.sources.push_back(std::make_unique<pulse::EnvelopeBreathSource>(
        with_accelerometer(roster, {channel, pulse::BeatFeatures::rate_hz}), *roster.beat_source(channel),
        roster.settings.breaths_per_minute));
}

}  // namespace

void add_pulse_sources(Roster& roster) {
    const ChannelList ecgs = roster.channels_with(Role::ecg);
    const ChannelList ppgs = pulse_channels(roster);
    ChannelList bcgs = roster.channels_with(Role::bcg);
    std::erase_if(bcgs, [&](std::size_t channel) { return roster.beat_source(channel) == nullptr; });
    add_beats(roster, pulse::Modality::ecg, ecgs);
    add_beats(roster, pulse::Modality::ppg, ppgs);
    add_moving_pulse(roster, ppgs);

    // Two channels of one kind share their noise, so only the first of each kind is correlated.
    ChannelList earlier_kinds;
    for (const ChannelList& kind : {ecgs, bcgs, ppgs}) {
        for (const std::size_t channel : kind) {
            add_envelope_breathing(roster, channel);
        }
        if (!kind.empty()) {
            for (const std::size_t other : earlier_kinds) {
                add_correlation(roster, other, kind.front());
            }
            earlier_kinds.push_back(kind.front());
        }
    }
}

}  // namespace bedwatch::vitals

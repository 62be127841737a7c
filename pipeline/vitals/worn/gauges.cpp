#include "pipeline/vitals/roster.hpp"
#include "pipeline/vitals/worn/oximeter.hpp"
#include "pipeline/vitals/worn/stand_in_pulse.hpp"
#include "pipeline/vitals/worn/thermometer.hpp"
#include "pipeline/vitals/worn/timing_gauge.hpp"

namespace bedwatch::vitals {
namespace {

std::optional<std::size_t> first_channel_of(const Roster& roster, std::initializer_list<Role> roles) {
    for (const Role role : roles) {
        if (const std::optional<std::size_t> channel = roster.find({role})) {
            return channel;
        }
    }
    return std::nullopt;
}

const Source* first_beats_of(const Roster& roster, std::initializer_list<Role> roles) {
    for (const Role role : roles) {
        for (const std::size_t channel : roster.channels_with(role)) {
            if (const Source* source = roster.beat_source(channel)) {
                return source;
            }
        }
    }
    return nullptr;
}

const worn::MotionGauge* add_motion_gauge(Roster& roster) {
    std::vector<Input> axes;
    for (const Role axis : {Role::accel_x, Role::accel_y, Role::accel_z}) {
        if (const std::optional<std::size_t> channel = roster.find({axis})) {
            axes.push_back({*channel, worn::MotionGauge::rate_hz});
        }
    }
    if (axes.empty()) {
        return nullptr;
    }
    auto gauge = std::make_unique<worn::MotionGauge>(std::move(axes));
    const worn::MotionGauge* added = gauge.get();
    roster.gauges.push_back(std::move(gauge));
    return added;
}

/// An ECG times the BCG and the PPG. Without one, the BCG gives the stroke volume itself and times the PPG's power.
void add_beat_gauges(Roster& roster, const worn::MotionGauge* motion, WornState& state) {
    worn::TimingGauge::Wiring wiring{.trigger = first_beats_of(roster, {Role::ecg}),
                                     .bcg = roster.find({Role::bcg}),
                                     .ppg = first_channel_of(roster, {Role::ppg, Role::ppg_ir, Role::ppg_red}),
                                     .motion = motion,
                                     .power_saving = roster.settings.worn.power_saving};
    if (const Source* bcg = first_beats_of(roster, {Role::bcg}); bcg != nullptr && wiring.trigger == nullptr) {
        roster.gauges.push_back(std::make_unique<worn::RecoilGauge>(*bcg, false));
        wiring.trigger_role = Role::bcg;
        wiring.trigger = wiring.power_saving ? bcg : nullptr;
        wiring.bcg.reset();
    }
    if (wiring.trigger != nullptr && (wiring.bcg || wiring.ppg)) {
        auto timing = std::make_unique<worn::TimingGauge>(wiring, state);
        if (wiring.power_saving && wiring.ppg) {
            roster.sources.push_back(std::make_unique<worn::StandInPulse>(*wiring.ppg, *timing, motion));
        }
        roster.gauges.push_back(std::move(timing));
    }
}

}  // namespace

void add_gauges(Roster& roster, WornState& state) {
    // The mat comes first, so that a worn BCG's stroke volume replaces its own.
    if (const Source* mat = first_beats_of(roster, {Role::mat})) {
        roster.gauges.push_back(std::make_unique<worn::RecoilGauge>(*mat, true));
    }
    const worn::MotionGauge* motion = add_motion_gauge(roster);
    add_beat_gauges(roster, motion, state);

    const std::optional<std::size_t> infrared = roster.find({Role::ppg_ir});
    const std::optional<std::size_t> red = roster.find({Role::ppg_red});
    if (infrared && red) {
        const worn::Oximeter::Wiring wiring{*infrared, *red, first_beats_of(roster, {Role::ppg_ir, Role::ppg}), motion};
        roster.gauges.push_back(std::make_unique<worn::Oximeter>(wiring, roster.settings.worn, state));
    }
    if (const std::optional<std::size_t> temperature = roster.find({Role::temperature})) {
        roster.gauges.push_back(std::make_unique<worn::Thermometer>(*temperature));
    }
}

}  // namespace bedwatch::vitals

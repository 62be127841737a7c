#include "pipeline/fusion/source_table.hpp"

#include "pipeline/actigraphy/motion_gauge.hpp"
#include "pipeline/airflow/airway_source.hpp"
#include "pipeline/airflow/sound_source.hpp"
#include "pipeline/bcg/bcg_source.hpp"
#include "pipeline/ecg_ppg/correlation_source.hpp"
#include "pipeline/ecg_ppg/derived_respiration.hpp"
#include "pipeline/ecg_ppg/moving_pulse_source.hpp"
#include "pipeline/ecg_ppg/pulse_source.hpp"
#include "pipeline/hemodynamics/backup_pulse_source.hpp"
#include "pipeline/hemodynamics/oximeter.hpp"
#include "pipeline/hemodynamics/timing_gauge.hpp"
#include "pipeline/input/motion_inputs.hpp"
#include "pipeline/respiration/effort_source.hpp"
#include "pipeline/temperature/thermometer.hpp"

namespace bedwatch::fusion {
namespace {

using ChannelList = std::vector<std::size_t>;
using Roles = std::vector<Role>;

/// Makes the analysers. Each `add_` function is given one channel by its row of the table below.
struct Builder {
    const DetectionSettings& settings;
    const std::vector<Channel>& channels;
    WornState& worn;
    SourceTable& table;
    const actigraphy::MotionGauge* motion = nullptr;

    Role role_of(std::size_t channel) const { return channels[channel].id.role; }

    ChannelList all_of(const Roles& roles) const {
        ChannelList found;
        for (const Role role : roles) {
            for (std::size_t index = 0; index < channels.size(); ++index) {
                if (role_of(index) == role) {
                    found.push_back(index);
                }
            }
        }
        return found;
    }

    std::optional<std::size_t> find(const Roles& roles, int number = 1) const {
        for (const std::size_t channel : all_of(roles)) {
            if (channels[channel].id.number == number) {
                return channel;
            }
        }
        return std::nullopt;
    }

    ChannelList axes() const {
        ChannelList found = all_of({Role::accel_x, Role::accel_y, Role::accel_z});
        std::erase_if(found, [this](std::size_t channel) { return channels[channel].id.number != 1; });
        return found;
    }

    /// The colours of an oximeter all see one pulse, and infrared sees it better than red.
    Role pulse_role() const {
        const ChannelList found = all_of({Role::ppg, Role::ppg_ir, Role::ppg_red});
        return found.empty() ? Role::ppg : role_of(found.front());
    }

    const Source* beats_of(std::size_t channel) const {
        for (const auto& source : table.sources) {
            if (source->gives_beats() && source->inputs().front().channel == channel) {
                return source.get();
            }
        }
        return nullptr;
    }

    const Source* first_beats_of(const Roles& roles) const {
        for (const std::size_t channel : all_of(roles)) {
            if (const Source* source = beats_of(channel)) {
                return source;
            }
        }
        return nullptr;
    }

    template <typename T, typename... Arguments>
    const T* add(Arguments&&... arguments) {
        auto made = std::make_unique<T>(std::forward<Arguments>(arguments)...);
        const T* added = made.get();
        if constexpr (std::is_base_of_v<Source, T>) {
            table.sources.push_back(std::move(made));
        } else {
            table.gauges.push_back(std::move(made));
        }
        return added;
    }

    void add_bcg(std::size_t channel) {
        const Role role = role_of(channel);
        table.sources.push_back(bcg::make_source(channel, role, role == Role::bcg ? axes() : ChannelList(), settings));
    }

    void add_pulse(std::size_t channel) {
        const auto modality = role_of(channel) == Role::ecg ? ecg_ppg::Modality::ecg : ecg_ppg::Modality::ppg;
        add<ecg_ppg::PulseSource>(modality, at_rate(ecg_ppg::working_rate_hz(modality), channel, axes()), settings);
    }

    void add_moving_pulse(std::size_t first) {
        if (axes().empty()) {
            return;
        }
        std::vector<Input> inputs = at_rate(ecg_ppg::working_rate_hz(ecg_ppg::Modality::ppg), first, axes());
        std::vector<const Source*> still_sources;
        for (const std::size_t channel : all_of({role_of(first)})) {
            still_sources.push_back(beats_of(channel));
            if (channel != first) {
                inputs.push_back({channel, inputs.front().rate_hz});
            }
        }
        add<ecg_ppg::MovingPulseSource>(std::move(inputs), std::move(still_sources), settings.beats_per_minute);
    }

    /// Pairs a channel with the first of each kind before it. Two channels of one kind share their noise.
    void add_correlations(std::size_t channel) {
        using ecg_ppg::CorrelationSource;
        const auto member = [this](std::size_t one) { return CorrelationSource::Member{role_of(one), beats_of(one)}; };
        for (const Role role : {Role::ecg, Role::bcg}) {
            if (const ChannelList others = all_of({role}); !others.empty() && role != role_of(channel)) {
                std::vector<Input> inputs = at_rate(CorrelationSource::rate_hz, others.front(), axes());
                inputs.push_back({channel, CorrelationSource::rate_hz});
                add<CorrelationSource>(std::move(inputs), std::array{member(others.front()), member(channel)},
                                       settings.beats_per_minute);
            }
        }
    }

    void add_derived_respiration(std::size_t channel) {
        add<ecg_ppg::DerivedRespiration>(at_rate(ecg_ppg::BeatFeatures::rate_hz, channel, axes()), *beats_of(channel),
                                         settings);
    }

    void add_effort(std::size_t channel) { add<respiration::EffortSource>(settings, channel, role_of(channel)); }

    void add_sound(std::size_t channel) { add<airflow::SoundSource>(settings, channel); }

    void add_airway(std::size_t channel) {
        std::vector<Input> inputs{{channel, respiration::body_rate_hz}};
        if (const auto short_pulse = find({Role::airway_short}, channels[channel].id.number)) {
            inputs.push_back({*short_pulse, respiration::body_rate_hz});
        }
        add<airflow::AirwaySource>(settings, inputs);
    }

    void add_mat_stroke_volume(std::size_t channel) { add<hemodynamics::RecoilGauge>(*beats_of(channel), true); }

    void add_motion(std::size_t /*first*/) {
        if (const ChannelList found = axes(); !found.empty()) {
            motion = add<actigraphy::MotionGauge>(
                at_rate(actigraphy::MotionGauge::rate_hz, found.front(), std::span(found).subspan(1)));
        }
    }

    /// An ECG times the BCG and the PPG. Without one, the BCG gives the stroke volume itself and times the PPG's power.
    void add_beat_timing(std::size_t trigger) {
        hemodynamics::TimingGauge::Wiring wiring{.trigger = beats_of(trigger),
                                                 .bcg = find({Role::bcg}),
                                                 .ppg = find({Role::ppg, Role::ppg_ir, Role::ppg_red}),
                                                 .motion = motion,
                                                 .power_saving = settings.worn.power_saving};
        if (role_of(trigger) == Role::bcg) {
            add<hemodynamics::RecoilGauge>(*wiring.trigger, false);
            wiring.trigger_role = Role::bcg;
            wiring.trigger = wiring.power_saving ? wiring.trigger : nullptr;
            wiring.bcg.reset();
        }
        if (wiring.trigger != nullptr && (wiring.bcg || wiring.ppg)) {
            const auto* timing = add<hemodynamics::TimingGauge>(wiring, worn);
            if (wiring.power_saving && wiring.ppg) {
                add<hemodynamics::BackupPulseSource>(*wiring.ppg, *timing, motion);
            }
        }
    }

    void add_oximeter(std::size_t /*first*/) {
        const auto infrared = find({Role::ppg_ir});
        const auto red = find({Role::ppg_red});
        if (infrared && red) {
            const Source* pulse = first_beats_of({Role::ppg_ir, Role::ppg});
            add<hemodynamics::Oximeter>(hemodynamics::Oximeter::Wiring{*infrared, *red, pulse, motion}, settings.worn,
                                        worn);
        }
    }

    void add_thermometer(std::size_t channel) {
        if (channels[channel].id.number == 1) {
            add<temperature::Thermometer>(channel);
        }
    }
};

enum class Per : std::uint8_t { channel, first_channel };

struct Row {
    Roles roles;
    Per per;
    void (Builder::*add)(std::size_t channel);
};

/// Every analyser that the hub can run. A row may use the analysers of the rows above it.
std::vector<Row> rows(Role pulse) {
    using enum Role;
    // clang-format off
    return {
        // Sources of beats
        {{mat, chamber, bcg},         Per::channel,       &Builder::add_bcg},
        {{ecg, pulse},                Per::channel,       &Builder::add_pulse},
        {{pulse},                     Per::first_channel, &Builder::add_moving_pulse},
        {{bcg},                       Per::first_channel, &Builder::add_correlations},
        {{pulse},                     Per::first_channel, &Builder::add_correlations},
        // Sources of breaths
        {{ecg, bcg, pulse},           Per::channel,       &Builder::add_derived_respiration},
        {{mat, chamber, effort},      Per::channel,       &Builder::add_effort},
        {{sound},                     Per::channel,       &Builder::add_sound},
        {{airway},                    Per::channel,       &Builder::add_airway},
        // Gauges. The mat comes first, so that a worn BCG's stroke volume replaces its own.
        {{mat},                       Per::first_channel, &Builder::add_mat_stroke_volume},
        {{accel_x, accel_y, accel_z}, Per::first_channel, &Builder::add_motion},
        {{ecg, bcg},                  Per::first_channel, &Builder::add_beat_timing},
        {{ppg_ir},                    Per::first_channel, &Builder::add_oximeter},
        {{temperature},               Per::channel,       &Builder::add_thermometer},
    };
    // clang-format on
}

}  // namespace

SourceTable::SourceTable(const DetectionSettings& settings, const std::vector<Channel>& channels, WornState& worn) {
    Builder builder{settings, channels, worn, *this};
    for (const Row& row : rows(builder.pulse_role())) {
        for (const std::size_t channel : builder.all_of(row.roles)) {
            (builder.*row.add)(channel);
            if (row.per == Per::first_channel) {
                break;
            }
        }
    }
}

}  // namespace bedwatch::fusion

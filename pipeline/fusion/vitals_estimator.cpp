#include "pipeline/fusion/vitals_estimator.hpp"

namespace bedwatch::fusion {
namespace {

bool is_direct(Evidence evidence) { return evidence == Evidence::airflow || evidence == Evidence::effort; }

float size_at(ChannelId channel, const ChannelSizes& sizes) {
    const ChannelSize* saved = std::ranges::find(sizes, channel, &ChannelSize::channel);
    return saved != sizes.end() ? saved->size : 0;
}

SourceReason reason_of(const Source& source, const input::Feeder& feeder) {
    const input::MonitoredChannel& channel = feeder.main_channel();
    switch (channel.health()) {
        case Health::no_data:
            return SourceReason::no_data;
        case Health::flat:
            return SourceReason::flat;
        case Health::railed:
            return SourceReason::railed;
        case Health::hum:
            return SourceReason::hum;
        case Health::powered_off:
            return SourceReason::powered_off;
        case Health::starting:
        case Health::working:
            break;
    }
    if (!feeder.running()) {
        return SourceReason::starting;
    }
    if (!channel.live()) {
        return SourceReason::samples_missing;
    }
    // A worn lead that has come off must not pass as a stopped heart while its fault is being confirmed.
    const bool worn = source.evidence() == Evidence::pulse || source.evidence() == Evidence::derived_respiration;
    if (worn && channel.suspect()) {
        return SourceReason::lead_suspect;
    }
    // Nor is the silence of a mat that may be unplugged held against the heart once that fault is known.
    const SourceReason reason = source.report().reason;
    return reason == SourceReason::silence && channel.suspect() ? SourceReason::rhythm : reason;
}

}  // namespace

VitalsEstimator::VitalsEstimator(const DetectionSettings& settings, const std::vector<Channel>& channels, Seconds start,
                                 Seconds max_lead_s)
    : settings_(settings), table_(settings_, channels, worn_) {
    for (const Channel& channel : channels) {
        channels_.emplace_back(channel, start, max_lead_s);
    }
    for (const auto& source : table_.sources) {
        source_feeders_.emplace_back(*source, channels_, start);
        states_.push_back({source_feeders_.back().main_channel().id(), source->evidence()});
        agreements_.emplace_back(states_[states_.size() - 1].channel.role);
    }
    for (const auto& gauge : table_.gauges) {
        gauge_feeders_.emplace_back(*gauge, channels_, start);
    }
    for (std::size_t index = 0; index < states_.size(); ++index) {
        if (table_.sources[index]->shake() != nullptr) {
            shakes_.emplace_back(source_feeders_[index], &states_[index]);
        }
    }
    for (const input::Feeder& feeder : gauge_feeders_) {
        if (feeder.analyser().shake() != nullptr) {
            shakes_.emplace_back(feeder, nullptr);
        }
    }
    sizes_.resize(states_.size());
    scales_.resize(states_.size());
    inputs_.reserve(table_.sources.size());
    step(start);
}

void VitalsEstimator::push(const SampleBlock& block) { channels_.at(block.channel).push(block.start, block.samples); }

void VitalsEstimator::step(Seconds now) {
    worn_.advance(now);
    vitals_.sensor_fault = false;
    for (input::MonitoredChannel& channel : channels_) {
        const ChannelId id = channel.id();
        channel.inspect(now, worn_.powered_off(id));
        if (id.role != Role::agitator) {
            vitals_.sensor_fault |= channel.faulty();
        } else if (channel.live() && channel.is_on()) {
            disturbances_.agitator.note(now - step_s, now);
        }
    }
    // Beats first, since breath sources must set aside whatever is locked to them.
    run_sources(now, true);
    fuse_heart(now);
    run_sources(now, false);
    check_agreement(now);
    fuse_breathing(now);
    read_gauges(now);
    fuse_shaking();
    note_waveform(now);
}

void VitalsEstimator::restart() {
    std::ranges::for_each(source_feeders_, &input::Feeder::restart);
    std::ranges::for_each(gauge_feeders_, &input::Feeder::restart);
    std::ranges::fill(sizes_, BreathSizeMemory());
    std::ranges::fill(scales_, TraceScale());
    std::ranges::for_each(shakes_, [](ShakeMemory& shake) { shake.restore(0); });
    vitals_.breathing.rate.reset();
    vitals_.heart.rate.reset();
}

void VitalsEstimator::save_sizes(Checkpoint& checkpoint) const {
    for (std::size_t index = 0; index < states_.size(); ++index) {
        if (sizes_[index].size() > 0) {
            checkpoint.breath_sizes.push_back({states_[index].channel, sizes_[index].size()});
            checkpoint.noise_floors.push_back({states_[index].channel, sizes_[index].noise_floor()});
        }
    }
    for (const ShakeMemory& shake : shakes_) {
        if (shake.still_energy() > 0) {
            checkpoint.still_energies.push_back({shake.channel(), shake.still_energy()});
        }
    }
}

void VitalsEstimator::restore_sizes(const Checkpoint& checkpoint) {
    for (std::size_t index = 0; index < states_.size(); ++index) {
        const float size = size_at(states_[index].channel, checkpoint.breath_sizes);
        if (size > 0 && is_direct(states_[index].evidence)) {
            sizes_[index] = BreathSizeMemory(size, size_at(states_[index].channel, checkpoint.noise_floors));
        }
    }
    for (ShakeMemory& shake : shakes_) {
        shake.restore(size_at(shake.channel(), checkpoint.still_energies));
    }
}

void VitalsEstimator::run_sources(Seconds now, bool beats) {
    for (std::size_t index = 0; index < source_feeders_.size(); ++index) {
        input::Feeder& feeder = source_feeders_[index];
        if (worn_.windowed(feeder.main_channel().id())) {
            // The held gaps of a channel that is powered in windows would pass for beats and breaths.
            feeder.skip_to(now);
        } else if (table_.sources[index]->gives_beats() == beats) {
            feeder.catch_up(now, breathing_.report(), heart_.report(), disturbances_);
        }
    }
}

void VitalsEstimator::gather(Evidence evidence) {
    for (std::size_t index = 0; index < source_feeders_.size(); ++index) {
        const Source& source = *table_.sources[index];
        if (source.evidence() == evidence) {
            const input::Feeder& feeder = source_feeders_[index];
            states_[index].reason = feeder.main_channel().working() && worn_.windowed(states_[index].channel)
                                        ? SourceReason::powered_off
                                        : reason_of(source, feeder);
            const RhythmReport* report = feeder.running() ? &source.report() : nullptr;
            if (is_direct(evidence) && sizes_[index].is_too_small(report, heart_.report().per_minute)) {
                states_[index].reason = SourceReason::too_small;
                report = nullptr;
            } else if (report != nullptr && reference_ != nullptr && !agreements_[index].in_step()) {
                states_[index].reason = std::min(states_[index].reason, SourceReason::out_of_step);
                report = nullptr;
            }
            states_[index].probability = feeder.running() ? source.report().probability : std::nullopt;
            inputs_.push_back({report, &states_[index]});
        }
    }
}

SourceStatus VitalsEstimator::best_status() const {
    SourceStatus best = SourceStatus::absent;
    for (const SourceInput& input : inputs_) {
        best = std::max(best, input.state->status());
    }
    return best;
}

void VitalsEstimator::fuse_heart(Seconds now) {
    inputs_.clear();
    gather(Evidence::pulse);
    vitals_.pulse = best_status();
    gather(Evidence::vibration);
    heart_.update(now, inputs_, disturbances_.agitator, vitals_.heart);
}

/// The reference is the leading source of breaths, but never a microphone, which hears the whole room.
void VitalsEstimator::check_agreement(Seconds now) {
    const auto report_of = [this](std::size_t index) {
        const bool breaths = !table_.sources[index]->gives_beats() && source_feeders_[index].running();
        return breaths ? &table_.sources[index]->report() : nullptr;
    };
    const bool any_direct = std::ranges::any_of(states_, [](const SourceState& state) {
        return is_direct(state.evidence) && state.status() > SourceStatus::failed;
    });
    reference_ = nullptr;
    for (std::size_t index = 0; index < states_.size(); ++index) {
        const RhythmReport* report = report_of(index);
        if (report != nullptr && states_[index].channel.role != Role::sound &&
            is_direct(states_[index].evidence) == any_direct &&
            (reference_ == nullptr || report == breathing_.leader())) {
            reference_ = report;
        }
    }
    for (std::size_t index = 0; reference_ != nullptr && index < states_.size(); ++index) {
        if (const RhythmReport* report = report_of(index)) {
            agreements_[index].update(now, *report, *reference_);
        }
    }
}

void VitalsEstimator::fuse_breathing(Seconds now) {
    inputs_.clear();
    gather(Evidence::airflow);
    if (!inputs_.empty()) {
        airflow_.update(now, inputs_, disturbances_.agitator, vitals_.airflow);
    }
    gather(Evidence::effort);
    const std::size_t direct = inputs_.size();
    const bool direct_sensor_works = best_status() > SourceStatus::failed;
    gather(Evidence::derived_respiration);
    while (direct_sensor_works && inputs_.size() > direct) {
        if (SourceState& state = *inputs_.back().state; state.status() > SourceStatus::backup) {
            state.reason = SourceReason::direct_sensor;
        }
        inputs_.pop_back();
    }
    breathing_.update(now, inputs_, disturbances_.agitator, vitals_.breathing);
}

void VitalsEstimator::read_gauges(Seconds now) {
    vitals_.measures = {};
    for (std::size_t index = 0; index < gauge_feeders_.size(); ++index) {
        gauge_feeders_[index].catch_up(now, breathing_.report(), heart_.report(), disturbances_);
        if (gauge_feeders_[index].running()) {
            table_.gauges[index]->measure(now, vitals_.measures);
        }
    }
}

void VitalsEstimator::fuse_shaking() {
    bool shaking = false;
    bool unknown = false;
    for (ShakeMemory& shake : shakes_) {
        const std::optional<bool> shakes = shake.update();
        shaking |= shakes == true;
        unknown |= !shakes.has_value();
    }
    vitals_.shaking = shaking || !unknown ? std::optional(shaking) : std::nullopt;
}

void VitalsEstimator::note_waveform(Seconds now) {
    const auto trace_of = [](const Fusion& fusion) {
        return fusion.leader() != nullptr ? std::optional(fusion.leader()->trace) : std::nullopt;
    };
    Waveform waveform{.start = now - step_s,
                      .breathing = trace_of(breathing_),
                      .heart = trace_of(heart_),
                      .last_breath = vitals_.breathing.last_counted,
                      .agitated = disturbances_.agitator.during(now - 1, now)};
    for (std::size_t index = 0; index < scales_.size(); ++index) {
        const RhythmReport* report = &table_.sources[index]->report();
        if (report == breathing_.leader() || report == heart_.leader()) {
            if (!waveform.agitated) {
                scales_[index].learn(*report);
            }
            (report == heart_.leader() ? waveform.usual_heart : waveform.usual_breathing) = scales_[index].usual();
        }
    }
    waveforms_.push(waveform);
}

void VitalsEstimator::describe(Status& status) const {
    status.sources = states_;
    auto& statuses = status.channels;
    statuses.clear();
    for (const input::MonitoredChannel& channel : channels_) {
        statuses.push_back({channel.id(), channel.health(), std::nullopt});
    }
    for (std::size_t index = 0; index < source_feeders_.size(); ++index) {
        if (source_feeders_[index].running()) {
            const Source& source = *table_.sources[index];
            std::optional<float>& quality = statuses[source.inputs().front().channel].quality;
            quality = std::max(quality.value_or(0), source.report().quality);
        }
    }
}

std::optional<bool> VitalsEstimator::presence() const {
    std::optional<bool> closed;
    for (const input::MonitoredChannel& channel : channels_) {
        if (channel.id().role == Role::presence && channel.working()) {
            closed = closed.value_or(false) || channel.is_on();
        }
    }
    return closed;
}

}  // namespace bedwatch::fusion

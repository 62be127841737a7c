#include "pipeline/fusion/vitals_estimator.hpp"

namespace bedwatch::fusion {
namespace {

/// Each is longer than one period at the slowest rate that any profile measures.
constexpr Seconds breath_stale_after_s = 20;
constexpr Seconds beat_stale_after_s = 10;

bool is_worn(Evidence evidence) { return evidence == Evidence::pulse || evidence == Evidence::breath_envelope; }

}  // namespace

VitalsEstimator::VitalsEstimator(const DetectionSettings& settings, const std::vector<Channel>& channels, Seconds start,
                                 Seconds max_lead_s)
    : settings_(settings),
      table_(settings_, channels, worn_),
      breathing_(breath_stale_after_s),
      airflow_(breath_stale_after_s),
      heart_(beat_stale_after_s) {
    for (const Channel& channel : channels) {
        channels_.emplace_back(channel, start, max_lead_s);
    }
    for (const auto& source : table_.sources) {
        source_feeders_.emplace_back(*source, channels_, start);
    }
    for (const auto& gauge : table_.gauges) {
        gauge_feeders_.emplace_back(*gauge, channels_, start);
    }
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
    fuse_breathing(now);
    read_gauges(now);
    note_waveform(now);
}

void VitalsEstimator::restart() {
    std::ranges::for_each(source_feeders_, &input::Feeder::restart);
    std::ranges::for_each(gauge_feeders_, &input::Feeder::restart);
    vitals_.breathing.rate.reset();
    vitals_.heart.rate.reset();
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

void VitalsEstimator::call_inputs(Evidence evidence, Sight sight, Rhythm& rhythm) {
    for (std::size_t index = 0; index < source_feeders_.size(); ++index) {
        const Source& source = *table_.sources[index];
        if (source.evidence() != evidence) {
            continue;
        }
        const input::MonitoredChannel& channel = source_feeders_[index].main_channel();
        rhythm.fitted = true;
        rhythm.available |= !channel.faulty();
        if (source_feeders_[index].running()) {
            // A worn lead that has come off must not pass as a stopped heart while its fault is being confirmed.
            const bool tracking = source.report().tracking && !(is_worn(evidence) && channel.suspect());
            inputs_.push_back({&source.report(), channel.id(),
                               channel.live() && (tracking || sight == Sight::while_live),
                               tracking || evidence != Evidence::breath_envelope});
        }
    }
}

void VitalsEstimator::fuse_heart(Seconds now) {
    Rhythm& heart = vitals_.heart;
    heart.available = false;
    inputs_.clear();
    call_inputs(Evidence::pulse, Sight::while_tracking, heart);
    vitals_.pulse_in_sight = std::ranges::any_of(inputs_, &SourceInput::in_sight);
    call_inputs(Evidence::vibration, Sight::while_tracking, heart);
    heart_.update(now, inputs_, disturbances_.agitator, heart);
}

void VitalsEstimator::fuse_breathing(Seconds now) {
    Rhythm& airflow = vitals_.airflow;
    airflow.available = false;
    inputs_.clear();
    call_inputs(Evidence::airflow, Sight::while_tracking, airflow);
    if (airflow.fitted) {
        airflow_.update(now, inputs_, disturbances_.agitator, airflow);
    }
    Rhythm& breathing = vitals_.breathing;
    breathing.available = false;
    inputs_.clear();
    call_inputs(Evidence::airflow, Sight::while_live, breathing);
    call_inputs(Evidence::effort, Sight::while_live, breathing);
    if (!breathing.available) {
        call_inputs(Evidence::breath_envelope, Sight::while_tracking, breathing);
    }
    agreement_.judge(now, breathing_.leader(), inputs_);
    breathing_.update(now, inputs_, disturbances_.agitator, breathing);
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

void VitalsEstimator::note_waveform(Seconds now) {
    const auto trace_of = [](const Fusion& fusion) {
        return fusion.leader() != nullptr ? std::optional(fusion.leader()->trace) : std::nullopt;
    };
    waveforms_.push({now - step_s, trace_of(breathing_), trace_of(heart_)});
}

void VitalsEstimator::describe_channels(FixedVector<ChannelStatus, max_channels>& statuses) const {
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

#include "pipeline/vitals/observer.hpp"

namespace bedwatch::vitals {
namespace {

/// Each is longer than one period at the slowest rate that any profile measures.
constexpr Seconds breath_stale_after_s = 20;
constexpr Seconds beat_stale_after_s = 10;

bool is_worn(Evidence evidence) { return evidence == Evidence::pulse || evidence == Evidence::breath_envelope; }

}  // namespace

Observer::Observer(const DetectionSettings& settings, const std::vector<Channel>& channels, Seconds start,
                   Seconds max_lead_s)
    : settings_(settings),
      declared_(channels),
      roster_{settings_, declared_},
      breathing_(breath_stale_after_s),
      airflow_(breath_stale_after_s),
      heart_(beat_stale_after_s) {
    for (const Channel& channel : channels) {
        channels_.emplace_back(channel, start, max_lead_s);
    }
    add_beat_sources(roster_);
    add_pulse_sources(roster_);
    add_breath_sources(roster_);
    add_air_sources(roster_);
    add_gauges(roster_, worn_);
    for (const auto& source : roster_.sources) {
        source_feeders_.emplace_back(*source, channels_, start);
    }
    for (const auto& gauge : roster_.gauges) {
        gauge_feeders_.emplace_back(*gauge, channels_, start);
    }
    witnesses_.reserve(roster_.sources.size());
    step(start);
}

void Observer::push(const SampleBlock& block) { channels_.at(block.channel).push(block.start, block.samples); }

void Observer::step(Seconds now) {
    worn_.advance(now);
    findings_.sensor_fault = false;
    for (input::WatchedChannel& channel : channels_) {
        const ChannelId id = channel.id();
        channel.inspect(now, worn_.powered_off(id));
        if (id.role != Role::agitator) {
            findings_.sensor_fault |= channel.faulty();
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

void Observer::restart() {
    std::ranges::for_each(source_feeders_, &input::Feeder::restart);
    std::ranges::for_each(gauge_feeders_, &input::Feeder::restart);
    findings_.breathing.rate.reset();
    findings_.heart.rate.reset();
}

void Observer::run_sources(Seconds now, bool beats) {
    for (std::size_t index = 0; index < source_feeders_.size(); ++index) {
        input::Feeder& feeder = source_feeders_[index];
        if (worn_.windowed(feeder.main_channel().id())) {
            // The held gaps of a channel that is powered in windows would pass for beats and breaths.
            feeder.skip_to(now);
        } else if (roster_.sources[index]->gives_beats() == beats) {
            feeder.catch_up(now, breathing_.report(), heart_.report(), disturbances_);
        }
    }
}

void Observer::call_witnesses(Evidence evidence, Sight sight, RhythmFinding& finding) {
    for (std::size_t index = 0; index < source_feeders_.size(); ++index) {
        const Source& source = *roster_.sources[index];
        if (source.evidence() != evidence) {
            continue;
        }
        const input::WatchedChannel& channel = source_feeders_[index].main_channel();
        finding.fitted = true;
        finding.available |= !channel.faulty();
        if (source_feeders_[index].running()) {
            // A worn lead that has come off must not pass as a stopped heart while its fault is being confirmed.
            const bool tracking = source.report().tracking && !(is_worn(evidence) && channel.suspect());
            witnesses_.push_back({&source.report(), channel.id(),
                                  channel.live() && (tracking || sight == Sight::while_live),
                                  tracking || evidence != Evidence::breath_envelope});
        }
    }
}

void Observer::fuse_heart(Seconds now) {
    RhythmFinding& heart = findings_.heart;
    heart.available = false;
    witnesses_.clear();
    call_witnesses(Evidence::pulse, Sight::while_tracking, heart);
    findings_.pulse_in_sight = std::ranges::any_of(witnesses_, &Witness::in_sight);
    call_witnesses(Evidence::vibration, Sight::while_tracking, heart);
    heart_.update(now, witnesses_, disturbances_.agitator, heart);
}

void Observer::fuse_breathing(Seconds now) {
    RhythmFinding& airflow = findings_.airflow;
    airflow.available = false;
    witnesses_.clear();
    call_witnesses(Evidence::airflow, Sight::while_tracking, airflow);
    if (airflow.fitted) {
        airflow_.update(now, witnesses_, disturbances_.agitator, airflow);
    }
    RhythmFinding& breathing = findings_.breathing;
    breathing.available = false;
    witnesses_.clear();
    call_witnesses(Evidence::airflow, Sight::while_live, breathing);
    call_witnesses(Evidence::effort, Sight::while_live, breathing);
    if (!breathing.available) {
        call_witnesses(Evidence::breath_envelope, Sight::while_tracking, breathing);
    }
    concord_.judge(now, breathing_.leader(), witnesses_);
    breathing_.update(now, witnesses_, disturbances_.agitator, breathing);
}

void Observer::read_gauges(Seconds now) {
    findings_.measures = {};
    for (std::size_t index = 0; index < gauge_feeders_.size(); ++index) {
        gauge_feeders_[index].catch_up(now, breathing_.report(), heart_.report(), disturbances_);
        if (gauge_feeders_[index].running()) {
            roster_.gauges[index]->measure(now, findings_.measures);
        }
    }
}

void Observer::note_waveform(Seconds now) {
    const auto trace_of = [](const Fusion& fusion) {
        return fusion.leader() != nullptr ? std::optional(fusion.leader()->trace) : std::nullopt;
    };
    waveforms_.push({now - step_s, trace_of(breathing_), trace_of(heart_)});
}

void Observer::describe_channels(FixedVector<ChannelStatus, max_channels>& statuses) const {
    statuses.clear();
    for (const input::WatchedChannel& channel : channels_) {
        statuses.push_back({channel.id(), channel.health(), std::nullopt});
    }
    for (std::size_t index = 0; index < source_feeders_.size(); ++index) {
        if (source_feeders_[index].running()) {
            const Source& source = *roster_.sources[index];
            std::optional<float>& quality = statuses[source.inputs().front().channel].quality;
            quality = std::max(quality.value_or(0), source.report().quality);
        }
    }
}

std::optional<bool> Observer::presence() const {
    std::optional<bool> closed;
    for (const input::WatchedChannel& channel : channels_) {
        if (channel.id().role == Role::presence && channel.working()) {
            closed = closed.value_or(false) || channel.is_on();
        }
    }
    return closed;
}

}  // namespace bedwatch::vitals

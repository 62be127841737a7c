#include "pipeline/vitals/pulse/pulse_source.hpp"

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/vitals/motion_inputs.hpp"
#include "pipeline/vitals/pulse/trust.hpp"

namespace bedwatch::vitals::pulse {
namespace {

constexpr float least_signal_to_noise = 1.5F;
constexpr float good_signal_to_noise = 3;
constexpr double missed_beat_ratio = 1.5;
constexpr float ppg_trust = 0.8F;

// A little above each profile's usual alarm limit.
double slow_per_minute(Profile profile) {
    switch (profile) {
        case Profile::adult:
            return 45;
        case Profile::infant:
            return 90;
        default:
            return 60;
    }
}

}  // namespace

PulseSource::PulseSource(Modality modality, std::vector<Input> inputs, const DetectionSettings& settings)
    : Source(Evidence::pulse, std::move(inputs)),
      modality_(modality),
      beats_per_minute_(settings.beats_per_minute),
      slow_interval_s_(60 / slow_per_minute(settings.profile)),
      state_(modality, beats_per_minute_) {}

void PulseSource::restart() { state_ = State(modality_, beats_per_minute_); }

void PulseSource::step(std::span<const Block> blocks, const Context& context) {
    const Block& block = blocks.front();
    const Seconds end = block.start + step_s;
    if (context.agitated) {
        state_.blind_until = end;
    }
    if (context.agitated || block.missing > 0) {
        state_.last_gap = end;
    }
    const float noise = state_.finder.noise();
    auto& trace = state_.report.trace;
    for (std::size_t index = 0; index < block.samples.size(); ++index) {
        const WaveSample sample = state_.wave.process(block.samples[index], acceleration_at(blocks, index));
        trace[index * trace.size() / block.samples.size()] = sample.clean;
        const Seconds time = block.start + static_cast<double>(index) / working_rate_hz(modality_);
        if (const auto peak = state_.finder.process(sample, time)) {
            take(*peak, noise);
        }
    }
    assess(end - state_.finder.latency_s(), noise);
}

void PulseSource::take(const Peak& peak, float noise) {
    if (peak.time < state_.blind_until || !state_.judge.consider(peak, noise)) {
        return;
    }
    const BeatJudge::Beats& beats = state_.judge.beats();
    if (!state_.judge.sound() || !beats.back().clear) {
        return;
    }
    // A doubtful beat counts only once a clear one has followed it.
    std::size_t waiting = 1;
    while (waiting < std::min<std::size_t>(beats.size(), 5) &&
           beats.back(waiting).peak.time > state_.report.last_event()) {
        ++waiting;
    }
    while (waiting-- > 0) {
        report_beat(waiting);
    }
}

void PulseSource::report_beat(std::size_t age) {
    const BeatJudge::Beats& beats = state_.judge.beats();
    const Peak& peak = beats.back(age).peak;
    const Seconds last = state_.report.last_event();
    const bool follows = age + 1 < beats.size() && beats.back(age + 1).peak.time == last;
    const bool long_one = peak.time - last > missed_beat_ratio * state_.judge.usual_interval();
    if (!follows || (long_one && state_.last_gap > last)) {
        state_.rate.interrupt();
        state_.intervals.clear();
    } else {
        state_.intervals.push(peak.time - last);
    }
    state_.rate.add(peak.time);
    state_.report.events.push(peak.time);
    state_.report.amplitude = peak.swing;
}

void PulseSource::assess(Seconds now, float noise) {
    RhythmReport& report = state_.report;
    const BeatJudge& judge = state_.judge;
    const float signal_to_noise = noise > 0 ? judge.level() / noise : good_signal_to_noise;
    const bool believed = judge.sound() && signal_to_noise >= least_signal_to_noise;
    const BeatRate::Estimate estimate = state_.rate.at(now);
    report.tracking = believed;
    report.weak = believed && signal_to_noise < 2;
    const float clarity = judge.clear_share() * dsp::ramp(signal_to_noise, 0, good_signal_to_noise);
    const bool jolted = modality_ == Modality::ppg && state_.wave.moving();
    if (!believed) {
        report.quality = discarded_quality * clarity;
    } else {
        report.quality =
            jolted ? stand_in_quality : std::lerp(clear_quality, modality_ == Modality::ppg ? ppg_trust : 1, clarity);
    }
    if (jolted) {
        state_.rate.clear();
    }
    report.per_minute = believed && !jolted ? estimate.per_minute : std::nullopt;
    const auto& intervals = state_.intervals;
    if (report.per_minute && intervals.size() == 2 &&
        std::min(intervals.back(0), intervals.back(1)) > slow_interval_s_) {
        report.per_minute =
            std::min(*report.per_minute, static_cast<float>(120 / (intervals.back(0) + intervals.back(1))));
    }
    report.confidence = report.per_minute ? report.quality * clarity * estimate.coverage : 0;
    report.irregular = believed && estimate.irregular;
    if (!believed) {
        state_.last_gap = std::max(state_.last_gap, now);
    }
}

}  // namespace bedwatch::vitals::pulse

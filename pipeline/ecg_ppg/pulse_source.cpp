#include "pipeline/ecg_ppg/pulse_source.hpp"

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/ecg_ppg/quality_scale.hpp"
#include "pipeline/input/motion_inputs.hpp"

namespace bedwatch::ecg_ppg {
namespace {

// Under this the signal is called weak, and noise takes from its quality.
constexpr float good_signal_to_noise = 2.5F;
// An interval this many times the usual one has room for a missed beat.
constexpr double missed_beat_ratio = 1.5;
// A clear beat vouches for this many doubtful ones before it, but for the intervals of only one.
constexpr std::size_t most_vouched_for = 4;
// An artefact and the filters' ringing after it hide beats for this long.
constexpr Seconds masked_for_s = 2.5;

}  // namespace

PulseSource::PulseSource(Modality modality, std::vector<Input> inputs, const DetectionSettings& settings)
    : Source(Evidence::pulse, std::move(inputs)), modality_(modality), fresh_(modality, settings), state_(fresh_) {}

void PulseSource::step(std::span<const Block> blocks, const Context& context) {
    const Block& block = blocks.front();
    const Seconds end = block.start + step_s;
    if (context.agitated) {
        state_.last_agitated = state_.last_unwatched = end;
    }
    if (block.missing > 0) {
        state_.last_unwatched = end;
        // The jump at its end passes through the filters within the next step.
        state_.last_gap = end + step_s / 2;
    }
    state_.wave.hold_polarity(context.agitated || block.start < state_.last_gap);
    auto& trace = state_.report.trace;
    for (std::size_t index = 0; index < block.samples.size(); ++index) {
        const WaveSample sample = state_.wave.process(block.samples[index], acceleration_at(blocks, index));
        trace[index * trace.size() / block.samples.size()] = sample.clean;
        const Seconds time = block.start + static_cast<double>(index) / working_rate_hz(modality_);
        if (const auto peak = state_.detector.process(sample, time)) {
            take(*peak);
        }
    }
    assess(end);
}

void PulseSource::take(const Peak& peak) {
    if (!state_.classifier.consider(peak, {.moving = state_.wave.moving(),
                                           .near_gap = peak.time < state_.last_gap,
                                           .agitated = peak.time < state_.last_agitated})) {
        return;
    }
    const BeatClassifier::Beats& beats = state_.classifier.beats();
    if (!beats.back().clear) {
        return;
    }
    if (!state_.classifier.sound()) {
        // The window gives no rate, but while silence would be an alarm a plain beat must still break it.
        if (state_.report.following() && beats.back().usual) {
            report_beat(beats.back(), false);
        }
        return;
    }
    const Seconds last = state_.report.last_event();
    std::size_t waiting = 0;
    while (waiting + 1 < beats.size() && waiting < most_vouched_for && beats.back(waiting + 1).peak.time > last) {
        ++waiting;
    }
    const bool unbroken = waiting <= 1 && waiting + 1 < beats.size() && beats.back(waiting + 1).peak.time == last;
    for (std::size_t age = waiting + 1; age-- > 0;) {
        report_beat(beats.back(age), unbroken);
    }
}

void PulseSource::report_beat(const Beat& beat, bool follows_last) {
    using Link = PulseRate::Link;
    const Seconds last = state_.report.last_event();
    const bool is_long = beat.peak.time - last > missed_beat_ratio * state_.classifier.usual_interval();
    const bool unwatched = std::max(state_.last_unwatched, state_.classifier.last_masked()) > last;
    Link link = Link::direct;
    // Slow jolts of a PPG can resemble each other, but only a pulse resembles the usual one.
    const bool jolt = modality_ == Modality::ppg && !beat.usual;
    if (!follows_last || (is_long && (unwatched || jolt))) {
        link = Link::broken;
    } else if (is_long && modality_ == Modality::ppg && !state_.last_interval_was_long) {
        // One long interval in a PPG is mostly a pulse too weak to see, or a sensor setting its gain.
        link = Link::suspect;
    }
    state_.last_interval_was_long = is_long;
    state_.rate.add(beat.peak.time, link);
    state_.report.events.push(beat.peak.time);
    state_.report.amplitude = beat.peak.swing;
}

void PulseSource::assess(Seconds now) {
    RhythmReport& report = state_.report;
    const float ratio = signal_to_noise(now);
    const bool over_noise = ratio >= least_signal_to_noise;
    const bool believed = over_noise && state_.classifier.sound();
    // A stride that is not quite cancelled looks just like a pulse, so the rate is left to MovingPulseSource.
    const bool jolted = modality_ == Modality::ppg && state_.wave.moving();
    if (!believed) {
        state_.last_unwatched = now;
    }
    if (jolted) {
        state_.rate.clear();
    }
    const float clarity = state_.classifier.clear_share() * dsp::ramp(ratio, 0, good_signal_to_noise);
    const float best_quality = modality_ == Modality::ecg ? 1 : clean_ppg_quality;
    const Seconds clean_since = std::max({report.last_event(), state_.last_unwatched, state_.classifier.last_masked()});
    const bool stopped = now - clean_since > masked_for_s + missed_beat_ratio * state_.classifier.usual_interval();
    const SourceReason followed = stopped ? SourceReason::silence : SourceReason::rhythm;
    report.reason = over_noise && would_see_a_beat(now) ? followed : SourceReason::noise;
    if (believed && report.following()) {
        report.quality = jolted ? stand_in_quality : std::lerp(clear_quality, best_quality, clarity);
    } else {
        report.quality = discarded_quality * clarity;
    }
    const dsp::BeatRate::Estimate estimate = believed ? state_.rate.at(now) : dsp::BeatRate::Estimate{};
    report.per_minute = estimate.per_minute;
    report.confidence = report.quality * clarity * estimate.coverage;
    report.irregular = estimate.irregular;
    report.weak = over_noise && ratio < good_signal_to_noise;
}

float PulseSource::signal_to_noise(Seconds now) const {
    const BeatClassifier& classifier = state_.classifier;
    if (classifier.level() == 0) {
        return 0;
    }
    // While sound beats keep coming, what lies between them is no noise that matters.
    const bool plain = classifier.sound() && now - state_.report.last_event() < masked_for_s;
    const float noise = plain ? 0 : state_.detector.noise();
    return noise > 0 ? classifier.level() / noise : good_signal_to_noise;
}

bool PulseSource::would_see_a_beat(Seconds now) const {
    const BeatClassifier& classifier = state_.classifier;
    const bool unmasked = now - classifier.last_masked() > masked_for_s;
    if (classifier.sound()) {
        return unmasked || now - state_.report.last_event() < masked_for_s;
    }
    // A quiet ECG is an asystole whatever came before. A PPG that is quiet after a jolt has as likely slipped off.
    return unmasked && modality_ == Modality::ecg;
}

}  // namespace bedwatch::ecg_ppg

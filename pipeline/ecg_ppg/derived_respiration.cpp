#include "pipeline/ecg_ppg/derived_respiration.hpp"

#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/input/motion_inputs.hpp"

namespace bedwatch::ecg_ppg {
namespace {

constexpr double feature_hz = 1 / step_s;
// Blood pressure and the tone of the vessels wander under this, in step with no breath.
constexpr double vasomotion_hz = 0.11;
constexpr double infant_vasomotion_hz = 0.25;
// Of a feature's power: noise seldom puts this much within one line.
constexpr float least_breath_share = 0.28F;
// With this much, the noise in a pause stays under the least size of a breath; the second keeps
// the verdict from flickering.
constexpr float telling_share = 0.58F;
constexpr float still_telling_share = 0.4F;
// The quality falls within this many breaths once the crests are those of noise.
constexpr float share_memory_breaths = 6;
// The first breath is judged on half a window, in which noise makes sharper lines.
constexpr float first_quality_share = 0.85F;
// A feature is clipped at this many times its mean size, which spares a sine and not an ectopic beat.
constexpr float jolt_ratio = 2.5F;
// Crests this many cycles apart still belong to one run of breaths, and a rate outlives the last by as long.
constexpr double breath_run_cycles = 2.7;
// Beats that cannot be measured for this long may have hidden a breath.
constexpr Seconds unmeasured_limit_s = 4;

}  // namespace

DerivedRespiration::Lane::Lane(const LineTracker& tracker, Profile profile)
    : steady(dsp::Biquad::high_pass(feature_hz, profile == Profile::infant ? infant_vasomotion_hz : vasomotion_hz)),
      window(tracker.make_window()),
      crests(feature_hz) {}

DerivedRespiration::DerivedRespiration(std::vector<Input> inputs, const Source& beats,
                                       const DetectionSettings& settings)
    : Source(Evidence::derived_respiration, std::move(inputs)),
      beats_(&beats),
      tracker_(feature_hz, dsp::breath_window_s, settings.breaths_per_minute) {
    for (std::size_t feature = 0; feature < std::tuple_size_v<Features>; ++feature) {
        lanes_.emplace_back(tracker_, settings.profile);
    }
    sum_.resize(lanes_.front().window.bins());
}

void DerivedRespiration::restart() {
    for (Lane& lane : lanes_) {
        lane.window.clear();
        lane.crests.forget_size();
        lane.share = lane.swing = 0;
    }
    tracker_.clear();
    state_ = {};
}

void DerivedRespiration::step(std::span<const Block> blocks, const Context& context) {
    const Block& block = blocks.front();
    const Seconds now = block.start + step_s;
    for (std::size_t index = 0; index < block.samples.size(); ++index) {
        state_.motion.process(0, acceleration_at(blocks, index));
    }
    if (state_.motion.moving() && !context.agitated) {
        state_.report.last_movement = now;
    }
    state_.features.take(block, context.agitated || block.missing > 0 || state_.motion.moving());
    take_beats();
    assess(now);
}

void DerivedRespiration::take_beats() {
    const EventTimes& beats = beats_->report().events;
    for (std::size_t age = beats.size(); age-- > 0;) {
        const Seconds beat = beats.back(age);
        if (beat <= state_.last_beat || !state_.features.covers(beat)) {
            continue;
        }
        if (const auto features = state_.features.measure(state_.last_beat, beat)) {
            extend_to(beat, *features);
        }
        state_.last_beat = beat;
    }
}

void DerivedRespiration::extend_to(Seconds beat, const Features& features) {
    if (beat - state_.measured_at > unmeasured_limit_s) {
        // No line is drawn across a gap, where its corner would ring like a breath.
        for (std::size_t feature = 0; feature < lanes_.size(); ++feature) {
            lanes_[feature].steady.settle(features[feature]);
        }
        state_.sampled_at = beat;
    }
    while (state_.sampled_at + 1 / feature_hz <= beat) {
        state_.sampled_at += 1 / feature_hz;
        const auto along = static_cast<float>((state_.sampled_at - state_.measured_at) / (beat - state_.measured_at));
        Features between{};
        for (std::size_t feature = 0; feature < between.size(); ++feature) {
            between[feature] = std::lerp(state_.measured[feature], features[feature], along);
        }
        sample(between);
    }
    state_.measured_at = beat;
    state_.measured = features;
}

void DerivedRespiration::sample(const Features& features) {
    bool breath = false;
    for (std::size_t feature = 0; feature < lanes_.size(); ++feature) {
        Lane& lane = lanes_[feature];
        const float raw = lane.steady(features[feature]);
        lane.swing += (std::abs(raw) - lane.swing) / static_cast<float>(1 + state_.filled_s * feature_hz);
        const float value = std::clamp(raw, -jolt_ratio * lane.swing, jolt_ratio * lane.swing);
        lane.window.push(value);
        const bool crest =
            lane.crests.process(value, state_.tuning, line_is_sound() && lane.share >= least_breath_share);
        if (feature == state_.leader) {
            breath = crest;
            state_.report.trace.fill(value);
        }
    }
    if (breath) {
        take_breath();
    }
    state_.filled_s = std::min(dsp::breath_window_s, state_.filled_s + 1 / feature_hz);
    if (state_.second.due() && state_.filled_s > dsp::breath_window_s / 2) {
        follow_line();
    }
}

void DerivedRespiration::follow_line() {
    std::ranges::fill(sum_, 0.0F);
    const Features finest = finest_change(state_.measured);
    for (std::size_t feature = 0; feature < lanes_.size(); ++feature) {
        const std::span<float> spectrum = lanes_[feature].spectrum = lanes_[feature].window.measure();
        if (std::ranges::max(spectrum) < finest[feature] * finest[feature]) {
            std::ranges::fill(spectrum, 0.0F);
        }
        // Which feature follows breathing differs between people; the one with the sharpest line says most.
        const float sharpness = tracker_.scale(spectrum);
        for (std::size_t bin = 0; bin < sum_.size(); ++bin) {
            sum_[bin] += sharpness * spectrum[bin];
        }
    }
    // A short breath with a long rest has a second harmonic as strong as itself.
    for (std::size_t bin = 0; 2 * bin < sum_.size(); ++bin) {
        sum_[bin] += std::min(sum_[bin], sum_[2 * bin]);
    }
    state_.line = tracker_.update(sum_);
    // In a pause the line wanders off to the slow waves of the circulation, which must not be tuned in.
    if (!state_.telling || state_.sampled_at - state_.report.last_event() < breath_run_cycles * 60 / state_.tuning) {
        state_.tuning = state_.line.per_minute;
    }
    for (Lane& lane : lanes_) {
        lane.share = tracker_.share_near(lane.spectrum, state_.line.per_minute);
    }
    // In a pause the leader stays, and so does its size, lest a feature that is all noise takes over.
    // Both are learnt afresh only if they never could show a pause, or the wearer has moved since.
    const RhythmReport& report = state_.report;
    const bool lost =
        state_.sampled_at - std::max(report.last_event(), report.last_movement) > dsp::breath_window_s / 2;
    if (report.events.empty() || (lost && (!state_.telling || report.last_movement > report.last_event()))) {
        state_.leader = sharpest_lane();
        state_.report.quality = std::min(report.quality, still_telling_share);
        state_.telling = false;
        lanes_[state_.leader].crests.forget_size();
    }
}

void DerivedRespiration::take_breath() {
    RhythmReport& report = state_.report;
    // A new leader may mark the same breath again, half a cycle later.
    if (state_.sampled_at - report.last_event() < 30 / state_.tuning) {
        return;
    }
    // Noise makes a lone crest now and then, so a pause ends only with the second.
    const Seconds since_crest_s = state_.sampled_at - std::exchange(state_.last_crest, state_.sampled_at);
    if (state_.telling && since_crest_s > breath_run_cycles * 60 / state_.tuning) {
        return;
    }
    report.events.push(state_.sampled_at);
    report.quality = std::lerp(report.quality > 0 ? report.quality : first_quality_share * agreement(), agreement(),
                               1 / share_memory_breaths);
    state_.telling = report.quality >= (state_.telling ? still_telling_share : telling_share);
    state_.leader = sharpest_lane();
}

// Noise soon makes a line in one feature, but seldom the same in two. Size and steepness share their noise.
float DerivedRespiration::agreement() const {
    std::array shares{lanes_[0].share, std::max(lanes_[1].share, lanes_[2].share), lanes_[3].share};
    std::ranges::sort(shares);
    return (shares[1] + shares[2]) / 2;
}

std::size_t DerivedRespiration::sharpest_lane() const {
    return static_cast<std::size_t>(std::ranges::max_element(lanes_, {}, &Lane::share) - lanes_.begin());
}

bool DerivedRespiration::line_is_sound() const {
    return state_.line.sure() && lanes_[sharpest_lane()].share >= least_breath_share;
}

void DerivedRespiration::assess(Seconds now) {
    RhythmReport& report = state_.report;
    const bool measuring = now - std::max(state_.measured_at, report.last_movement) < unmeasured_limit_s;
    report.reason = measuring && state_.telling ? SourceReason::rhythm : SourceReason::no_modulation;
    report.weak = !report.events.empty() && !state_.telling;
    const bool fresh =
        measuring && line_is_sound() && now - report.last_event() < breath_run_cycles * 60 / state_.line.per_minute;
    report.per_minute = fresh ? std::optional(state_.line.per_minute) : std::nullopt;
    report.confidence = fresh ? report.quality * state_.line.certainty : 0;
}

}  // namespace bedwatch::ecg_ppg

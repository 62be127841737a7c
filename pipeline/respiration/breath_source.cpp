#include "pipeline/respiration/breath_source.hpp"

#include <utility>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

constexpr Seconds clean_history_s = 60;
constexpr std::size_t steps_per_assessment = 5;

/// A gap this short hides no stroke, so the held samples may stand in for it.
constexpr Seconds bridged_gap_s = 0.25;

/// By now the trace has been searched for a machine once, so an empty bed does not start with a breath.
constexpr Seconds first_look_s = 8;

/// A heartbeat older than this is no longer being felt.
constexpr Seconds fresh_beat_s = 4;
/// Of the shortest breath. A beat this long is a bradycardia: under 85 a minute in an infant, 38 in an adult.
constexpr double slow_beat = 1.18;
/// A slow heart is taken to stay slow for this long while its rate cannot be measured, as under agitation.
constexpr Seconds slow_heart_hold_s = 120;
/// Without beats from a source that would have noticed by now if they were only lost in noise. Past the upper end, a
/// sleeper who still breathes shows that the sensor has lost them after all.
constexpr Range stopped_heart_s{6.5, 120};
/// Movement is noticed this late, and the bed rings for as long after it.
constexpr Seconds movement_margin_s = 0.6;
/// A trace that repeats this well comes from a sleeper who lies still.
constexpr float settled_repeat = 0.7F;

/// Breathing turns irregular, and regular again, at these changes from breath to breath. Quiet sleep is near 0.1.
constexpr float irregular_change = 0.26F;
constexpr float regular_change = 0.18F;

/// A rate with less confidence than this is withheld.
constexpr float least_confidence = 0.2F;
/// For each second: slow enough that a fan which a pause uncovers does not become the sleeper's pace.
constexpr double usual_period_gain = 1.0 / 45;
/// A rate expires when this many breaths, and at least this long, have gone missing.
constexpr double stale_breaths = 2;
constexpr Seconds least_stale_s = 5;

/// Breaths this many times the noise's RMS give the least and the full quality.
constexpr float poor_snr = 6;
constexpr float good_snr = 100;
constexpr float quality_gain = 0.1F;
/// A pad that feels no heartbeat may only rattle, so it yields to one that does, the more the poorer its rhythm. It
/// loses its standing over a minute of breathing without beats, and not at all in a pause.
constexpr float unvouched_share = 0.6F;
constexpr float unvouching_gain = 1.0F / 60;

dsp::Biquad centring_for(const BreathBand& band) {
    return dsp::Biquad::high_pass(trace_rate_hz, 1 / band.period_s.high);
}

/// The median of the last few, or 0 when there is no fresh heartbeat.
Seconds beat_interval(const EventTimes& beats, Seconds now) {
    std::array<float, 5> intervals{};
    if (beats.size() <= intervals.size() || now - beats.back() > fresh_beat_s) {
        return 0;
    }
    for (std::size_t age = 0; age < intervals.size(); ++age) {
        intervals[age] = static_cast<float>(beats.back(age) - beats.back(age + 1));
    }
    return dsp::median(intervals);
}

}  // namespace

BreathSource::BreathSource(const BreathBand& band, std::size_t channel, double sensor_rate_hz, const Source* beats)
    : Source(Evidence::effort, {{channel, body_rate_hz}}),
      band_(band),
      beats_(beats),
      trace_(band),
      shown_(band),
      centring_(centring_for(band)),
      clean_(trace_samples(clean_history_s)),
      noise_(band, sensor_rate_hz),
      finder_(band),
      marks_(band),
      repetition_(band) {}

void BreathSource::restart() {
    trace_.restart();
    shown_.restart();
    centring_.settle(0);
    machines_.restart();
    clean_.clear();
    noise_.restart();
    ripple_ = {};
    movement_.restart();
    shake_.restart();
    finder_ = BreathDetector(band_);
    repetition_.restart();
    facts_ = {};
    rate_.reset();
    marks_ = BreathMarks(band_);
    period_ = usual_period_ = 0;
    vouched_ = unvouched_share / 2;
    moving_since_ = slow_heart_until_ = never;
    missing_s_ = 0;
    steps_ = 0;
    report_ = {};
}

void BreathSource::step(std::span<const Block> blocks, const Context& context) {
    const Block& block = blocks.front();
    missing_s_ = block.missing > 0 ? missing_s_ + block.missing * step_s : 0;
    const bool blank = context.agitated || missing_s_ > (machines_.any() ? 0 : bridged_gap_s);
    const auto points = trace_.process(block, blank);
    facts_.beating = feels_beats(block.start);
    if (!blank) {
        watch_movement(block);
    }
    noise_.push(trace_.joined(), blank || block.missing > 0 || report_.last_movement >= block.start);
    std::array<float, BreathTrace::per_step> wide{};
    std::array<float, BreathTrace::per_step> centred{};
    for (std::size_t index = 0; index < points.size(); ++index) {
        wide[index] = points[index].wide;
        centred[index] = follow(points[index]);
    }
    const Seconds now = points.back().time;
    ripple_.update(clean_, now, context.heart.events, finder_.size());
    if (++steps_ == steps_per_assessment) {
        steps_ = 0;
        facts_.crisis = in_crisis(now, context);
        discount(now, context.heart);
        assess(now);
    }
    report_.reason = finder_.size() > 0 ? SourceReason::rhythm : SourceReason::no_rhythm;
    show_rate(now);
    report_.trace = shown_.process(wide, centred);
}

bool BreathSource::feels_beats(Seconds now) const {
    return beats_ != nullptr && beats_->report().following() && now - beats_->report().last_event() < fresh_beat_s;
}

void BreathSource::watch_movement(const Block& block) {
    using Sleeper = MovementDetector::Sleeper;
    const bool settled = facts_.beating || facts_.repeats > settled_repeat;
    movement_.step(trace_.joined(), std::max(finder_.size(), finder_.usual_size()),
                   shake_.begun() ? Sleeper::shaken : (settled ? Sleeper::settled : Sleeper::unknown));
    const bool moving = movement_.moving() || block.saturated() || shake_.begun();
    shake_.step(trace_.joined(), movement_.violent() || block.clipped > 0);
    report_.shaking = shake_.shaking();
    if (moving) {
        if (block.start - report_.last_movement > band_.delay_s + 2 * movement_margin_s) {
            moving_since_ = block.start;
        }
        report_.last_movement = block.start + step_s;
    }
}

float BreathSource::follow(const BreathTrace::Point& point) {
    const bool moving =
        point.time > moving_since_ - movement_margin_s && point.time < report_.last_movement + movement_margin_s;
    const float value = machines_.push(point.value, moving || point.near_blank);
    const bool blank = machines_.any() ? point.near_blank : point.blank;
    clean_.push(value);
    const float centred = centring_(value);
    repetition_.push(blank ? 0 : centred);
    if (moving) {
        finder_.note_movement(point.time);
    } else if (blank) {
        finder_.interrupt();
    } else {
        facts_.noise_rms = noise_.rms().value_or(0);
        facts_.ripple = ripple_.size();
        facts_.remnant = machines_.remnant();
        facts_.vibration = movement_.usual_vibration();
        facts_.local_span = dsp::span_of(clean_.last(trace_samples(band_.period_s.high / 2)));
        finder_.push(point.time, value, facts_);
        marks_.update(finder_, period_, report_);
    }
    return centred;
}

bool BreathSource::in_crisis(Seconds now, const Context& context) {
    const RhythmReport& heart = context.heart;
    if (heart.per_minute) {
        slow_heart_until_ = 60 / *heart.per_minute > slow_beat * band_.period_s.low ? now + slow_heart_hold_s : never;
    }
    const Seconds beatless_s =
        now + band_.delay_s - std::max({heart.last_event(), heart.last_effort, heart.last_movement});
    const bool stopped = heart.following() && stopped_heart_s.contains(beatless_s);
    const bool siren_in_pause = context.sounding && now - report_.last_effort > least_stale_s;
    return now < slow_heart_until_ || stopped || siren_in_pause;
}

void BreathSource::take_back(Seconds since) {
    finder_.forget_since(since);
    marks_.take_back(since, report_);
}

void BreathSource::discount(Seconds now, const RhythmReport& heart) {
    if (const std::optional<Seconds> since = finder_.too_small_since(now, facts_)) {
        take_back(*since);
    }
    if (!band_.on_bed) {
        return;
    }
    // A turn that weakens the heartbeat has weakened the breaths as much.
    if (facts_.beating && finder_.lost_in_movement(now) && movement_.beats_are_fainter()) {
        finder_.rescale(now, movement_.take_latest_beats());
    }
    const Seconds only_machines_s = machines_.look({finder_.usual_size(), finder_.threshold(), facts_.noise_rms,
                                                    facts_.ripple, usual_period_, beat_interval(heart.events, now)});
    if (only_machines_s > 0) {
        take_back(now - only_machines_s);
    }
}

void BreathSource::assess(Seconds now) {
    facts_.ready = noise_.rms() && (!band_.on_bed || clean_.size() >= trace_samples(first_look_s));
    const Autocorrelation::Period repeat = repetition_.best();
    facts_.repeats = repeat.strength;
    rate_ = breath_rate(finder_.strokes(), repetition_, repeat, band_, now, period_);
    facts_.evenness = rate_ ? rate_->confidence : 0;
    period_ = facts_.evenness >= least_confidence ? rate_->period : period_;
    usual_period_ += (usual_period_ > 0 ? usual_period_gain : 1) * (period_ - usual_period_);

    const bool had_size = std::exchange(report_.amplitude, finder_.size()) > 0;
    report_.weak = finder_.weak() || (facts_.beating && movement_.beats_are_fainter());
    if (finder_.size() > 0) {
        const float snr = finder_.size() / std::max(facts_.noise_rms, finder_.size() / good_snr);
        if (facts_.beating || !band_.on_bed) {
            vouched_ = 1;
        } else if (now - report_.last_effort < least_stale_s) {
            vouched_ += unvouching_gain * (unvouched_share * std::max(facts_.evenness, least_confidence) - vouched_);
        }
        const float quality = vouched_ * dsp::ramp(std::log(snr), std::log(poor_snr), std::log(good_snr));
        report_.quality += (had_size ? quality_gain : 1) * (quality - report_.quality);
    } else if (had_size) {
        take_back(never);
        report_.quality = 0;
    }
}

void BreathSource::show_rate(Seconds now) {
    const bool live = rate_ && now > report_.last_movement + movement_margin_s &&
                      now - report_.last_effort < std::max(least_stale_s, stale_breaths * rate_->period);
    // A rate beyond the profile's range is the very one to alarm on. Outside a set band it counts as stopped.
    const bool sure =
        live && rate_->confidence >= least_confidence && (!band_.exact_hz || band_.measures(rate_->period));
    report_.per_minute = sure ? std::optional(static_cast<float>(60 / rate_->period)) : std::nullopt;
    report_.confidence = sure ? vouched_ * std::min(rate_->confidence, 1.0F) : 0;
    report_.irregular = live && rate_->change > (report_.irregular ? regular_change : irregular_change);
}

}  // namespace bedwatch::respiration

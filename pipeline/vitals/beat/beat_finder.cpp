#include "pipeline/vitals/beat/beat_finder.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::vitals::beat {
namespace {

// Evidence that noise does not reach, and the less that keeps a heart already found.
constexpr float evidence_to_lock = 0.5F;
constexpr float evidence_to_stay = 0.15F;
// Beats that explain this much of the signal need no rhythm to be believed.
constexpr float doubtful_fit = 0.65F;
constexpr float plain_fit = 0.85F;
// The pace of the means kept over beats.
constexpr float beat_pace = 0.15F;
// An interval within this ratio of the period has no beat missed or added in it.
constexpr double in_rhythm_ratio = 1.3;
// A shape that gives no good interval for this long is learned afresh.
constexpr Seconds reseed_after_s = 4;
// Movement longer than a twitch may have been a turn.
constexpr Seconds twitch_s = 1.5;
// With no beats, a band under this share of its loudness means a stop, and one above it a lost signal.
constexpr float stopped_loudness_share = 0.55F;
constexpr Seconds lost_after_s = 5;
// Without a movement, a heart does not shrink below this share; what is left comes from elsewhere.
constexpr float least_loudness_share = 0.1F;
constexpr Seconds quality_memory_s = 10;
constexpr float weak_quality = 0.3F;

}  // namespace

BeatFinder::BeatFinder(const BeatPlan& plan)
    : plan_(plan), trace_(plan), periods_(plan), shape_(plan), chain_(plan), rate_(plan.beats_per_minute) {}

void BeatFinder::restart() {
    trace_.restart();
    periods_.restart();
    shape_.restart();
    chain_.restart();
    rate_.clear();
    report_ = {};
    state_ = {.tones_learned = trace_.tones_learned()};
}

void BeatFinder::step(const Block& block, bool agitated) {
    trace_.step(block, agitated || block.missing > 0, report_.amplitude);
    follow_disturbance();
    periods_.step(trace_.wave(), trace_.envelope(), trace_.blank());
    const Period& period = periods_.period();
    for (const Candidate& candidate : shape_.step(trace_.now(), trace_.wave(), trace_.envelope(), period.length)) {
        if (!trace_.blank() && candidate.time > state_.last_blank) {
            chain_.add(candidate, period);
        }
    }
    while (const auto beat = chain_.next_beat(shape_.searched_until(), period)) {
        take(*beat);
    }
    if (!trace_.blank()) {
        state_.listened_since_beat += step_s;
        relearn_if_lost();
    }
    judge();
}

void BeatFinder::follow_disturbance() {
    if (trace_.blank()) {
        state_.last_blank = trace_.now();
    }
    state_.moving_for = trace_.moving() ? state_.moving_for + step_s : 0;
    if (trace_.moving()) {
        report_.last_movement = trace_.now();
    }
    if (state_.moving_for > twitch_s) {
        report_.tracking = false;
        state_.beat_loudness = 0;
    }
    if (std::exchange(state_.tones_learned, trace_.tones_learned()) != trace_.tones_learned() && !state_.locked) {
        periods_.restart();
    }
}

float BeatFinder::evidence() const {
    return std::max(periods_.period().confidence, dsp::ramp(state_.fit, doubtful_fit, plain_fit));
}

void BeatFinder::take(const Candidate& beat) {
    const Candidate earlier = std::exchange(state_.last_beat, beat);
    const Seconds interval = beat.time - earlier.time;
    const bool unbroken = interval < plan_.longest_interval() && !(state_.last_blank > earlier.time);
    bool good = false;
    if (unbroken) {
        const Period& period = periods_.period();
        const float fit = shape_.share_explained(earlier, beat);
        const bool in_rhythm = std::max(interval / period.length, period.length / interval) < in_rhythm_ratio;
        state_.fit += beat_pace * (fit - state_.fit);
        state_.in_rhythm += beat_pace * ((in_rhythm ? 1.0F : 0.0F) - state_.in_rhythm);
        good = (in_rhythm && period.confidence > 0) || std::min(fit, state_.fit) > doubtful_fit;
    }
    shape_.learn(beat);
    state_.locked = evidence() > (state_.locked ? evidence_to_stay : evidence_to_lock);
    if (!good) {
        rate_.interrupt();
    }
    rate_.add(beat.time);
    if (good) {
        state_.last_good_interval = beat.time;
    }
    if (state_.locked && (good || beat.likeness > 0.6F)) {
        stand_behind(beat);
    }
}

void BeatFinder::stand_behind(const Candidate& beat) {
    report_.events.push(beat.time);
    const bool first = state_.beat_loudness == 0;
    const float pace = first ? 1 : beat_pace;
    report_.amplitude += pace * (beat.size * shape_.height() - report_.amplitude);
    state_.beat_loudness += pace * (trace_.loudness() - state_.beat_loudness);
    state_.listened_since_beat = 0;
    state_.silent = false;
    report_.tracking = report_.tracking || state_.in_rhythm > 0.6F || state_.fit > doubtful_fit;
}

void BeatFinder::relearn_if_lost() {
    const Seconds now = trace_.now();
    const bool quiet = trace_.loudness() < stopped_loudness_share * state_.beat_loudness;
    if (quiet && !state_.silent && state_.listened_since_beat > 2) {
        // The old rhythm must not vouch for the noise that is left.
        state_.silent = true;
        state_.locked = false;
        state_.fit = 0;
        periods_.restart();
    }
    if (!quiet && state_.listened_since_beat > lost_after_s) {
        report_.tracking = false;
    }
    const bool may_seed = !quiet || (periods_.period().confidence > evidence_to_lock &&
                                     trace_.loudness() > least_loudness_share * state_.beat_loudness);
    const Seconds span = periods_.period().confidence > 0 ? periods_.period().length : plan_.longest_interval();
    if (may_seed && now - std::max(state_.last_good_interval, state_.last_seed) > reseed_after_s &&
        now - state_.last_blank > span + 0.7) {
        shape_.seed(span);
        chain_.restart();
        state_.last_seed = now;
        state_.last_beat = {};
        state_.fit = 0;
    }
}

void BeatFinder::judge() {
    const BeatRate::Estimate rate = rate_.at(shape_.searched_until() - 0.6);
    const bool shown = state_.locked && state_.moving_for < twitch_s && rate.coverage > 0.3F;
    report_.per_minute = shown ? rate.per_minute : std::nullopt;
    report_.confidence = report_.per_minute ? evidence() * rate.coverage : 0;
    report_.irregular = shown && rate.irregular;
    if (!trace_.blank() && !(state_.silent && report_.tracking)) {
        const float target = state_.locked ? 0.5F * evidence() + 0.5F * state_.fit : 0;
        report_.quality += static_cast<float>(step_s / quality_memory_s) * (target - report_.quality);
    }
    report_.weak = report_.tracking && report_.quality < weak_quality;
    report_.trace = trace_.display();
}

}  // namespace bedwatch::vitals::beat

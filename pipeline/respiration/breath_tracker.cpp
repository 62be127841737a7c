#include "pipeline/respiration/breath_tracker.hpp"

namespace bedwatch::respiration {
namespace {

/// The look back that speaks for breathing in general: long enough for a slow breath, and shorter than any first alarm.
constexpr std::size_t general_look = 2;

/// Breathing is found by a sequential test. Each second adds its log odds, up to sure ones, less the network's first
/// guess. The sum that is needed takes 8 s at least, in which a machine gives itself away.
constexpr float first_guess = 1;
constexpr double finding_sum = 16;

/// For each frame: clarity and disturbance are means over about 8 s of an infant's.
constexpr float belief_gain = 0.025F;

/// With less, the signal is weak and its half cycles cannot be counted.
constexpr float least_clarity = 0.2F;

/// A correlation of 0.992 after both few cycles and many, which no breathing keeps up but a ventilator's.
constexpr float machine_exactness = 2.4F;

/// Under rocking the network leans on the breathing that it last saw, so a breath needs more than sure odds.
constexpr float rocked_odds = 3.5F;

/// A trace of which under 1% of the power is unlike a sine.
constexpr float rocking_purity = 2.4F;

/// Swings within this ratio are of one size.
constexpr float same_size = 1.3F;

/// Breathing turns regular again, and irregular, at these changes from breath to breath. Quiet sleep is near 0.1.
constexpr Range irregular_change{0.18, 0.26};

}  // namespace

BreathTracker::Belief BreathTracker::fresh_belief(const DetectionSettings& settings, Role role) {
    const BreathFeatures features(settings.profile, role);
    return {features, BreathNetwork(weights_for(role)), BreathLog(features.frame_s(), settings.breathing_band_hz),
            SizeLearner(role)};
}

BreathTracker::BreathTracker(const DetectionSettings& settings, Role role)
    : role_(role),
      longest_breath_s_(settings.breathing_band_hz ? 1 / settings.breathing_band_hz->low
                                                   : 60 / settings.breaths_per_minute.low),
      trace_(settings),
      fresh_belief_(fresh_belief(settings, role)),
      belief_(fresh_belief_) {}

void BreathTracker::restart() {
    trace_.restart();
    belief_ = fresh_belief_;
    report_ = {};
}

void BreathTracker::resume() {
    belief_.joiner.cut();
    belief_.log = fresh_belief_.log;
    belief_.proof = belief_.doubted_proof = 0;
    report_ = {};
}

SensedStep BreathTracker::step(Seconds start, const SensedStep& sensed, float least_share) {
    SensedStep joined = belief_.joiner.join(sensed);
    joined.still = trace_.swing(longest_breath_s_ / 2) < belief_.size.stillness();
    report_.trace = trace_.process(joined.trace);
    if (sensed.blank) {
        belief_.log.interrupt();
    }
    if (const std::optional<Seconds> age = belief_.features.push(joined)) {
        // The backstop: a still trace holds no breath, whatever the network says.
        // A body moves in any half of a breath, but the airway may rest for longer.
        const bool still = trace_.swing(longest_breath_s_ / (role_ == Role::airway ? 1 : 2)) <=
                           std::max(belief_.size.stillness(), least_share * belief_.size.recent());
        const Activations odds = with_prior(belief_.network.step(belief_.features.frame()), sensed.prior_odds);
        judge(start + step_s - *age - judging_delay_frames * belief_.features.frame_s(), odds, still, sensed);
    }
    return joined;
}

/// The prior speaks of the last half minute, so it must neither make nor hide a pause. It can refuse breathing that has
/// not been found yet, and lift a signal of which the network has never been sure, by as much as that lacks.
Activations BreathTracker::with_prior(Activations odds, float prior_odds) {
    prior_odds = prior_odds > 0 ? std::clamp(2 * sure_odds - belief_.best_odds, 0.0F, prior_odds)
                                : std::max(prior_odds, belief_.proof < finding_sum ? -sure_odds : 0);
    belief_.best_odds += belief_gain * std::max(0.0F, odds[breathed + general_look] - belief_.best_odds);
    std::for_each(&odds[breathed], &odds[judgement_count], [=](float& each) { each += prior_odds; });
    std::for_each(&odds[rising], &odds[moving], [=](float& each) { each += prior_odds / 2; });
    return odds;
}

void BreathTracker::judge(Seconds judged, const Activations& odds, bool still, const SensedStep& sensed) {
    BreathLog& log = belief_.log;
    const bool moves = odds[moving] > 0 && !still;
    if (moves) {
        // A knock may look a little like a movement, and must not put off an alarm. It sounds nothing like a cry.
        report_.last_movement = odds[moving] > first_guess || role_ == Role::sound ? judged : report_.last_movement;
        belief_.size.unsettle();
        log.interrupt();
    }
    // A microphone is never rocked, but may be drowned out.
    const float breath_odds = odds[breathed + general_look];
    belief_.disturbance += belief_gain * (logistic(odds[disturbed]) - belief_.disturbance);
    const bool rocked = role_ != Role::sound && belief_.disturbance > 0.5F && breath_odds < rocked_odds;
    log.update(judged, odds, !moves && !rocked && !still);
    belief_.blank_at = sensed.blank ? judged : belief_.blank_at;
    refuse_rocking_in_pause(judged);
    date_pause(judged, breath_odds, sensed.blank);

    report_.probability = logistic(breath_odds);
    if (has_found_breathing(odds, sensed.doubt)) {
        report_.events = log.breaths();
        report_.last_effort = log.last_effort();
        report_.reason = SourceReason::rhythm;
    } else {
        report_.events.clear();
        report_.last_effort = never;
        report_.reason = SourceReason::no_rhythm;
    }
    if (role_ == Role::sound &&
        ((odds[disturbed] > 0 && odds[breathed] < 0) || (breath_odds < 0 && breath_odds > -sure_odds))) {
        // Only a plain silence is held against the airway.
        report_.reason = SourceReason::noise;
    } else if (rocked && breath_odds - sensed.doubt > -sure_odds && judged - log.last_effort() > longest_breath_s_) {
        report_.reason = SourceReason::rocking;
    }

    if (breath_odds > sure_odds && !moves) {
        const float clarity = std::abs(logistic(odds[rising]) - logistic(odds[falling]));
        belief_.clarity += (belief_.clarity > 0 ? belief_gain : 1) * (clarity - belief_.clarity);
    }
    if (belief_.disturbance < 0.5F) {
        measure_size();
    }
    report_.noise_floor = belief_.size.stillness();
    report_.quality = report_.events.empty() ? 0 : belief_.clarity;
    report_.weak = !report_.events.empty() && (belief_.size.has_shrunk() || belief_.clarity < least_clarity);
    show_rate(judged);
}

/// A fan or a noise that a pause uncovers passes for small breaths until it is known. The pause is then dated from when
/// the trace fell to its present size. The agitator breaks the rhythm by which a fan is known, so that size is kept.
void BreathTracker::date_pause(Seconds judged, float breath_odds, bool blank) {
    const Seconds frame_s = belief_.features.frame_s();
    const Seconds known_s = static_cast<double>(look_back_frames[general_look]) * frame_s;
    const Seconds farthest_s = static_cast<double>(look_back_frames.back()) * frame_s;
    const Seconds paused_s = judged - belief_.log.last_effort();
    const bool machine =
        (role_ == Role::mat || role_ == Role::chamber) && belief_.features.exactness() > machine_exactness;
    if (paused_s > known_s && !belief_.log.breaths().empty()) {
        belief_.paused_at = judged;
    }
    // One that starts in a pause may be as large as a breath. Breathing that was uneven does not come back exact.
    const bool impostor = machine && judged - belief_.paused_at < 2 * farthest_s &&
                          belief_.features.usual_exactness() < machine_exactness / 2;
    const bool shaken = blank && paused_s > known_s;
    if (!machine && !shaken && breath_odds > -sure_odds) {
        return;
    }
    const float swing = same_size * trace_.swing(known_s / 2);
    if (!impostor && same_size * swing >= (machine || shaken ? belief_.size.usual() : belief_.size.recent())) {
        return;
    }
    if (paused_s < farthest_s) {
        belief_.log.take_back(judged - std::min(trace_.time_within(swing), farthest_s));
    }
    if (machine || shaken) {
        belief_.size.note_pause(swing);
    }
}

/// Whoever answers an alarm may rock the cot, and with no breaths to compare it with the network believes the rocking.
/// But breathing does not come back from a pause both larger and far more like a sine.
void BreathTracker::refuse_rocking_in_pause(Seconds judged) {
    const float purity = belief_.features.purity();
    const Seconds known_s = static_cast<double>(look_back_frames[general_look]) * belief_.features.frame_s();
    const bool after_pause = judged - belief_.paused_at < 2 * known_s;
    if (!after_pause) {
        belief_.usual_purity += belief_gain / 2 * (purity - belief_.usual_purity);
        belief_.usual_size = belief_.size.usual();
    }
    report_.unlike_before = after_pause && (role_ == Role::mat || role_ == Role::chamber) &&
                            trace_.swing(known_s / 2) > same_size * same_size * belief_.usual_size;
    const bool rocking = report_.unlike_before && purity > std::max(rocking_purity, belief_.usual_purity + 1);
    // The agitator breaks any sine.
    const float gain = judged - belief_.blank_at > known_s / 2 ? 2 * belief_gain : 0;
    belief_.rocking += gain * ((rocking ? 1.0F : 0.0F) - belief_.rocking);
    if (after_pause && belief_.rocking > 0.5F) {
        belief_.log.take_back(belief_.paused_at - known_s / 2);
    }
}

/// The doubt has a sum of its own, so that nothing is lost when it is lifted late.
bool BreathTracker::has_found_breathing(const Activations& odds, float doubt) {
    double& proof = belief_.proof;
    const auto summed = [&](double sum, float less) {
        const float evidence = std::min(odds[breathed + general_look] - less, sure_odds) - first_guess;
        return std::max(0.0, sum + belief_.features.frame_s() * evidence);
    };
    if (belief_.log.breaths().empty()) {
        proof = belief_.doubted_proof = 0;
    } else if (proof < finding_sum) {
        belief_.doubted_proof = summed(belief_.doubted_proof, doubt);
        // The last step needs a fresh breath, since the general look lags a rhythm that has already ended.
        const bool ready = odds[breathed] > doubt && (doubt == 0 || belief_.doubted_proof >= finding_sum);
        proof = summed(proof, 0) < finding_sum || ready ? summed(proof, 0) : proof;
    }
    return proof >= finding_sum;
}

void BreathTracker::measure_size() {
    const EventTimes& breaths = belief_.log.breaths();
    if (breaths.size() > 2 && breaths.back() > belief_.sized_at && report_.last_movement < breaths.back(2)) {
        belief_.sized_at = breaths.back();
        const Seconds length_s = std::min(breaths.back() - breaths.back(1), longest_breath_s_);
        belief_.size.add(trace_.swing(length_s), length_s);
        report_.amplitude = belief_.size.recent();
    }
}

void BreathTracker::show_rate(Seconds judged) {
    const HalfCycles& halves = belief_.log.halves();
    const Seconds newest = halves.empty() ? never : halves.back().onset;
    if (std::exchange(belief_.rated_at, newest) != newest) {
        belief_.rate = breath_rate(halves, newest, longest_breath_s_);
    }
    const std::optional<BreathRate>& rate = belief_.rate;
    const bool live = rate && report_.following() && judged > report_.last_movement &&
                      is_fresh(judged - std::min(newest, report_.last_effort), rate->period);
    // Half cycles that are missed or made up show as a lack of clarity, and as changes in length.
    const float confidence = live ? belief_.clarity * (1 - rate->change) : 0;
    report_.per_minute =
        confidence > least_clarity ? std::optional(static_cast<float>(60 / rate->period)) : std::nullopt;
    report_.confidence = report_.per_minute ? confidence : 0;
    report_.irregular = live && rate->change > (report_.irregular ? irregular_change.low : irregular_change.high);
}

}  // namespace bedwatch::respiration

#include "pipeline/bcg/period_estimator.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::bcg {
namespace {

// A clean heart is followed quickly; a faint one needs many beats to stand out.
constexpr Seconds clean_memory_s = 3.5;
constexpr Seconds faint_memory_s = 12;
constexpr float clean_score = 0.4F;
constexpr float faint_score = 0.15F;
// The tally moves too slowly to be worth counting at every step.
constexpr int steps_per_count = 3;
// Slower than this, what repeats in the swell may be breathing.
constexpr Seconds longest_swell_period_s = 1.3;
// A tone makes the envelope of mere noise repeat.
constexpr float envelope_weight_in_tone = 0.4F;
// A view with less of a beat's harmonics than this is a tone.
constexpr float tone_richness = 0.3F;
// The swell is narrow in band, so chance gives it more votes.
constexpr float swell_weight = 0.7F;
// The score that noise reaches, and that of a plain heart.
constexpr float noise_score = 0.045F;
constexpr float plain_score = 0.3F;
// Votes outlast a heart that noise has replaced, so a score under this share of its recent best counts for nothing.
constexpr float faded_share = 0.25F;
constexpr Seconds best_memory_s = 15;
// A period gains this share of its score when the signal repeats at its double too.
constexpr float double_weight = 0.7F;
// Within this many bins of the fastest rate, a ringing mattress or a second heart sound can mimic a period.
// A truly fast heart is even, so it can be asked for more.
constexpr float fast_bins = 28;
// What a period's own votes count for without its double, at the fastest rate.
constexpr float fast_lone_share = 0.3F;
// A rhythm repeats at two and three periods as well. The shorter lag is the period if it has this share of the votes.
constexpr float fundamental_share = 0.45F;
constexpr float fast_fundamental_share = 0.9F;
// Long lags gather more votes by chance: this much for each bin.
constexpr float handicap_per_bin = 0.0027F;
// The period held keeps this lead over rivals, out to this many bins from it.
constexpr float holder_lead = 1.3F;
constexpr float holder_bins = 5;

float between_fast_and_slow(std::size_t bin, float fast, float slow) {
    return fast + (slow - fast) * std::min(1.0F, static_cast<float>(bin) / fast_bins);
}

}  // namespace

PeriodEstimator::PeriodEstimator(const BeatPlan& plan)
    : bins_(plan),
      wave_(plan, plan.longest_interval()),
      envelope_(wave_),
      swell_(plan, longest_swell_period_s),
      fused_(bins_.size()) {
    for (std::size_t times = 1; times < shift_for_multiple_.size(); ++times) {
        shift_for_multiple_[times] = static_cast<std::size_t>(PeriodBins::shift_for(static_cast<float>(times)));
    }
}

void PeriodEstimator::restart() {
    forget();
    period_ = {};
    best_of_late_ = 0;
}

void PeriodEstimator::forget() {
    for (PeriodVoter* voter : {&wave_, &envelope_, &swell_}) {
        voter->restart();
    }
    steps_since_count_ = 0;
    period_.confidence = 0;
}

void PeriodEstimator::step(const HeartTrace& trace) {
    wave_.listen(trace.wave());
    envelope_.listen(trace.envelope());
    const bool has_swell = !trace.swell().empty();
    if (has_swell) {
        swell_.listen(trace.swell());
    }
    // After a blank there is nothing yet for the signal to repeat.
    if (!trace.whole_between(trace.now() - period_.length, trace.now())) {
        return;
    }
    const float cleanness = dsp::ramp(best_of_late_, faint_score, clean_score);
    const auto pace = static_cast<float>(step_s / (faint_memory_s + cleanness * (clean_memory_s - faint_memory_s)));
    wave_.vote(pace, &envelope_);
    envelope_.vote(pace);
    if (has_swell) {
        swell_.vote(pace);
    }
    if (++steps_since_count_ == steps_per_count) {
        steps_since_count_ = 0;
        fuse(trace);
        choose();
    }
}

void PeriodEstimator::fuse(const HeartTrace& trace) {
    std::ranges::fill(fused_, 0.0F);
    float total = 0;
    const auto add = [&](PeriodVoter& voter, float weight) {
        const float clarity = weight * voter.count();
        total += clarity;
        const std::span<const float> contrast = voter.contrast();
        for (std::size_t bin = 0; bin < fused_.size(); ++bin) {
            fused_[bin] += clarity * weight * contrast[bin];
        }
    };
    const float richness = wave_.richness();
    add(wave_, richness);
    add(envelope_, std::max({envelope_weight_in_tone, richness, trace.distinctness()}));
    // A beat may ring like a tone, but falls quiet in between.
    const bool tone = richness <= 0 || std::max(richness, trace.distinctness()) < tone_richness;
    wave_.mute(tone);
    envelope_.mute(tone && trace.distinctness() < tone_richness);
    if (!trace.swell().empty()) {
        const float swell_richness = swell_.richness();
        add(swell_, swell_weight * trace.swell_trust() * swell_richness);
        // A true swell has few harmonics.
        swell_.mute(swell_richness <= 0);
    }
    for (float& score : fused_) {
        score = total > 0 ? score / total : 0;
    }
}

void PeriodEstimator::choose() {
    const float held = bins_.bin_of(period_.length);
    std::size_t best = 0;
    float best_standing = 0;
    for (std::size_t bin = 0; bin < fused_.size(); ++bin) {
        const bool holds = period_.confidence > 0 && std::abs(static_cast<float>(bin) - held) < holder_bins;
        const float standing = fused_[bin] > 0 ? score_of(bin) * (holds ? holder_lead : 1) : 0;
        if (standing > best_standing) {
            best = bin;
            best_standing = standing;
        }
    }
    const std::size_t bin = fundamental_of(best);
    const bool inside = bin > 0 && bin + 1 < fused_.size();
    const float offset = inside ? dsp::peak_offset(fused_[bin - 1], fused_[bin], fused_[bin + 1]) : 0;
    period_.length = bins_.period_of(static_cast<float>(bin) + offset);

    const float score = score_of(best);
    best_of_late_ = std::max(score, best_of_late_ * static_cast<float>(1 - steps_per_count * step_s / best_memory_s));
    period_.confidence = score > faded_share * best_of_late_ ? dsp::ramp(score, noise_score, plain_score) : 0;
}

float PeriodEstimator::score_of(std::size_t bin) const {
    const std::size_t doubled = bin + shift_for_multiple_[2];
    const float with_double = std::min(fused_[bin], doubled < fused_.size() ? fused_[doubled] : 0);
    const float lone_share = between_fast_and_slow(bin, fast_lone_share, 1);
    return (lone_share * fused_[bin] + (1 + double_weight - lone_share) * with_double) *
           (1 - handicap_per_bin * static_cast<float>(bin));
}

std::size_t PeriodEstimator::fundamental_of(std::size_t bin) const {
    for (std::size_t parts = most_periods_in_lag; parts > 1; --parts) {
        if (bin < shift_for_multiple_[parts]) {
            continue;
        }
        const std::size_t first = bin - shift_for_multiple_[parts];
        const float needed = fused_[bin] * between_fast_and_slow(first, fast_fundamental_share, fundamental_share);
        const auto repeats = [&](std::size_t shift) { return fused_[first + shift] > needed; };
        if (std::ranges::all_of(std::span(shift_for_multiple_).subspan(1, parts - 1), repeats)) {
            return first;
        }
    }
    return bin;
}

}  // namespace bedwatch::bcg

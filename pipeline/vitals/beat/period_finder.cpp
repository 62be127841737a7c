#include "pipeline/vitals/beat/period_finder.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::vitals::beat {
namespace {

// A plain heart is followed quickly; a faint one needs many beats to stand out.
constexpr Seconds plain_memory_s = 4;
constexpr Seconds faint_memory_s = 12;
constexpr int steps_per_count = 3;
// Slower than this, what repeats in the swell may be breathing.
constexpr Seconds longest_swell_period_s = 1.3;
// The envelope and the swell are narrow in band, so chance gives them more votes than the wave.
constexpr float envelope_weight = 1.0F;
constexpr float swell_weight = 0.7F;
// The score that noise reaches, and that of a plain heart.
constexpr float noise_score = 0.04F;
constexpr float plain_score = 0.3F;
constexpr float harmonic_weight = 0.7F;
constexpr float lone_share = 0.3F;
constexpr float quick_s = 0.35F;
constexpr float slow_s = 0.6F;
constexpr float stick = 1.0F;
constexpr float slope = 0.2F;

}  // namespace

PeriodFinder::PeriodFinder(const BeatPlan& plan)
    : bins_(plan),
      wave_(plan, plan.longest_interval()),
      envelope_(wave_),
      swell_(plan, longest_swell_period_s),
      fused_(bins_.size()) {}

void PeriodFinder::restart() {
    for (PeriodVoter* voter : {&wave_, &envelope_, &swell_}) {
        voter->restart();
    }
    steps_since_count_ = 0;
    period_.confidence = 0;
}

void PeriodFinder::step(const HeartTrace& trace) {
    wave_.listen(trace.wave());
    envelope_.listen(trace.envelope());
    const bool has_swell = !trace.swell().empty();
    if (has_swell) {
        swell_.listen(trace.swell());
    }
    if (trace.blank()) {
        return;
    }
    const float plainness = period_.confidence * period_.confidence;
    const auto pace = static_cast<float>(step_s / (faint_memory_s + plainness * (plain_memory_s - faint_memory_s)));
    wave_.vote(pace, &envelope_);
    envelope_.vote(pace);
    if (has_swell) {
        swell_.vote(pace);
    }
    if (++steps_since_count_ == steps_per_count) {
        steps_since_count_ = 0;
        fuse(trace.swell_trust());
        choose();
    }
}

void PeriodFinder::fuse(float swell_trust) {
    std::ranges::fill(fused_, 0.0F);
    float total = 0;
    int n = 0;
    const auto add = [&](PeriodVoter& voter, float weight, bool may_be_tone) {
        const float highest = voter.count();
        const float scale = may_be_tone ? weight * voter.richness() : weight;
        const float clarity = scale * highest;
        dbg_[n++] = clarity;
        total += clarity;
        for (std::size_t bin = 0; bin < fused_.size(); ++bin) {
            fused_[bin] += clarity * scale * voter.contrast()[bin];
        }
    };
    add(wave_, 1, true);
    add(envelope_, envelope_weight, false);
    if (swell_trust > 0) {
        add(swell_, swell_weight * swell_trust, true);
    }
    for (float& score : fused_) {
        score = total > 0 ? score / total : 0;
    }
}

void PeriodFinder::choose() {
    const auto octave = static_cast<std::size_t>(PeriodBins::shift_for(2));
    const float held = period_.confidence > 0 ? bins_.bin_of(period_.length) : -99;
    std::size_t best = 0;
    float best_score = 0;
    for (std::size_t bin = 0; bin < fused_.size(); ++bin) {
        const float twice = bin + octave < fused_.size() ? fused_[bin + octave] : 0;
        const float both = std::min(twice, fused_[bin]);
        const float alone =
            lone_share +
            (1 - lone_share) * dsp::ramp(static_cast<float>(bins_.period_of(static_cast<float>(bin))), quick_s, slow_s);
        float score =
            (alone * fused_[bin] + (1 + harmonic_weight - alone) * both) * (1 - slope * static_cast<float>(bin) / 75);
        if (std::abs(static_cast<float>(bin) - held) < 5) {
            score *= stick;
        }
        if (score > best_score) {
            best = bin;
            best_score = score;
        }
    }
    const std::size_t bin = PeriodBins::fundamental(fused_, best);
    const bool inside = bin > 0 && bin + 1 < fused_.size();
    const float offset = inside ? dsp::peak_offset(fused_[bin - 1], fused_[bin], fused_[bin + 1]) : 0;
    period_.length = bins_.period_of(static_cast<float>(bin) + offset);
    period_.confidence = dsp::ramp(best_score, noise_score, plain_score);
    dbg_[3] = best_score;
}

}  // namespace bedwatch::vitals::beat

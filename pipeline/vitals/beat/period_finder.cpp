#include "pipeline/vitals/beat/period_finder.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/vitals/analyser.hpp"

namespace bedwatch::vitals::beat {
namespace {

// About one beat: longer, and intervals of different lengths blur each other.
constexpr Seconds similarity_memory_s = 0.8;
// Votes are averaged for this long: several beats, yet quick enough for a falling rate.
constexpr Seconds vote_memory_s = 4;
constexpr float bin_log_width = 0.03F;
// A vote spreads this many bins each way, as one interval differs from the next by up to a tenth.
constexpr int vote_reach = 4;
// Any noise is this like itself.
constexpr float least_similarity = 0.15F;
// A rhythm repeats at two and three periods as well. The shorter lag is the period if it has this share of the votes.
constexpr float fundamental_share = 0.6F;
constexpr int most_periods_in_lag = 8;
// The votes that noise gathers, and those of a plain heart.
constexpr float noise_votes = 0.06F;
constexpr float plain_votes = 0.3F;
constexpr float envelope_weight = 0.7F;
constexpr float harmonic_weight = 0.5F;
constexpr float slope = 0.2F;
constexpr Seconds standing_s = 0.2;
constexpr int baseline_reach = 10;
constexpr float power_of = 2;
constexpr float support_floor = 0.5F;

std::size_t longest_lag(const BeatPlan& plan) { return samples_in(plan.longest_interval(), plan.rate_hz) + 2; }

std::size_t bin_count(const BeatPlan& plan) {
    return static_cast<std::size_t>(std::log(plan.longest_interval() / plan.shortest_interval()) / bin_log_width) + 2;
}

}  // namespace

PeriodFinder::PeriodFinder(const BeatPlan& plan)
    : rate_hz_(plan.rate_hz),
      shortest_(plan.shortest_interval()),
      bin_of_lag_(longest_lag(plan) + 1),
      wave_{{samples_in(step_s, rate_hz_), longest_lag(plan), similarity_memory_s * rate_hz_},
            std::vector<float>(bin_count(plan)),
            std::vector<float>(bin_count(plan))},
      envelope_(wave_),
      lasting_similarity_(bin_of_lag_.size()),
      ballot_(bin_count(plan)),
      fused_(bin_count(plan)),
      standing_(bin_count(plan)) {
    for (std::size_t lag = 1; lag < bin_of_lag_.size(); ++lag) {
        bin_of_lag_[lag] =
            static_cast<float>(std::log(static_cast<double>(lag) / rate_hz_ / shortest_)) / bin_log_width;
    }
}

void PeriodFinder::restart() {
    for (Voter* voter : {&wave_, &envelope_}) {
        voter->similarity.restart();
        std::ranges::fill(voter->votes, 0.0F);
    }
    std::ranges::fill(lasting_similarity_, 0.0F);
    period_.confidence = 0;
}

void PeriodFinder::step(std::span<const float> wave, std::span<const float> envelope, bool blank) {
    wave_.similarity.push(wave);
    envelope_.similarity.push(envelope);
    if (blank) {
        return;
    }
    vote(wave_, true);
    vote(envelope_, false);
    const auto pace = static_cast<float>(step_s / vote_memory_s);
    const std::span<const float> similarity = wave_.similarity.by_lag();
    for (std::size_t lag = 0; lag < similarity.size(); ++lag) {
        lasting_similarity_[lag] += pace * (similarity[lag] - lasting_similarity_[lag]);
    }
    choose();
}

void PeriodFinder::vote(Voter& voter, bool needs_support) {
    const std::span<const float> similarity = voter.similarity.by_lag();
    const std::span<const float> support = envelope_.similarity.by_lag();
    std::ranges::fill(ballot_, 0.0F);
    for (std::size_t lag = samples_in(shortest_, rate_hz_); lag + 1 < similarity.size(); ++lag) {
        const float before = similarity[lag - 1];
        const float at = similarity[lag];
        const float after = similarity[lag + 1];
        if (at < least_similarity || at <= before || at < after) {
            continue;
        }
        const float offset = dsp::peak_offset(before, at, after);
        const float height = std::min(1.0F, at + (after - before) * offset / 2);
        float weight = std::pow(height, power_of);
        if (needs_support) {
            weight *= support_floor + (1 - support_floor) * dsp::ramp(support[lag], -0.2F, 0.4F);
        }
        const float centre = bin_of_lag_[lag] + offset * (bin_of_lag_[lag + 1] - bin_of_lag_[lag]);
        const int first = std::max(0, static_cast<int>(centre) - vote_reach + 1);
        const int last = std::min(static_cast<int>(ballot_.size()) - 1, static_cast<int>(centre) + vote_reach);
        for (int bin = first; bin <= last; ++bin) {
            const float distance = (static_cast<float>(bin) - centre) / vote_reach;
            float& entry = ballot_[static_cast<std::size_t>(bin)];
            entry = std::max(entry, weight * (1 - distance * distance));
        }
    }
    const auto pace = static_cast<float>(step_s / vote_memory_s);
    for (std::size_t bin = 0; bin < ballot_.size(); ++bin) {
        voter.votes[bin] += pace * (ballot_[bin] - voter.votes[bin]);
    }
}

float PeriodFinder::sharpen(Voter& voter) {
    const std::size_t count = voter.votes.size();
    const auto reach = static_cast<std::size_t>(baseline_reach);
    std::partial_sum(voter.votes.begin(), voter.votes.end(), ballot_.begin());
    float clearest = 0;
    for (std::size_t bin = 0; bin < count; ++bin) {
        const std::size_t first = std::min(bin - std::min(bin, reach), count - 1 - 2 * reach);
        const float around = (ballot_[first + 2 * reach] - ballot_[first]) / static_cast<float>(2 * reach);
        voter.contrast[bin] = voter.votes[bin] - around;
        clearest = std::max(clearest, voter.contrast[bin]);
    }
    return clearest;
}

void PeriodFinder::choose() {
    const float wave_clarity = sharpen(wave_);
    const float envelope_clarity = envelope_weight * sharpen(envelope_);
    if (wave_clarity + envelope_clarity <= 0) {
        period_.confidence = 0;
        return;
    }
    const float wave_share = wave_clarity / (wave_clarity + envelope_clarity);
    for (std::size_t bin = 0; bin < fused_.size(); ++bin) {
        fused_[bin] = wave_share * wave_.contrast[bin] + (1 - wave_share) * envelope_.contrast[bin];
    }
    std::size_t best = 0;
    for (std::size_t bin = 0; bin < fused_.size(); ++bin) {
        const float twice = bin + 23 < fused_.size() ? fused_[bin + 23] : 0;
        const float score =
            (fused_[bin] + harmonic_weight * std::min(twice, fused_[bin])) * (1 - slope * static_cast<float>(bin) / 75);
        standing_[bin] += static_cast<float>(step_s / standing_s) * (score - standing_[bin]);
        best = standing_[bin] > standing_[best] ? bin : best;
    }
    const std::size_t bin = fundamental_of(best);
    const bool inside = bin > 0 && bin + 1 < fused_.size();
    const float offset = inside ? dsp::peak_offset(fused_[bin - 1], fused_[bin], fused_[bin + 1]) : 0;
    period_.length = shortest_ * std::exp((static_cast<float>(bin) + offset) * bin_log_width);
    period_.confidence = dsp::ramp(fused_[best], noise_votes, plain_votes);
    tone_ = tone_share(period_.length) / std::sqrt(wave_.votes[bin] + 1e-6F);
}

std::size_t PeriodFinder::fundamental_of(std::size_t bin) const {
    const auto bin_at = [bin](int part, int parts) {
        const float shift = std::log(static_cast<float>(part) / static_cast<float>(parts)) / bin_log_width;
        return static_cast<int>(bin) + static_cast<int>(std::lround(shift));
    };
    for (int parts = most_periods_in_lag; parts > 1; --parts) {
        bool repeats = bin_at(1, parts) >= 0;
        for (int part = 1; repeats && part < parts; ++part) {
            repeats = fused_[static_cast<std::size_t>(bin_at(part, parts))] > fundamental_share * fused_[bin];
        }
        if (repeats) {
            return static_cast<std::size_t>(bin_at(1, parts));
        }
    }
    return bin;
}

float PeriodFinder::tone_share(Seconds period) const {
    float largest = 0;
    for (std::size_t lag = samples_in(0.3 * period, rate_hz_); lag <= samples_in(0.7 * period, rate_hz_); ++lag) {
        largest = std::max(largest, std::abs(lasting_similarity_[lag]));
    }
    return largest;
}

}  // namespace bedwatch::vitals::beat

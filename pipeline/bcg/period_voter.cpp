#include "pipeline/bcg/period_voter.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::bcg {
namespace {

// Bins 3% apart, well inside the spread of a vote.
constexpr float bin_log_width = 0.03F;
// About one beat: longer, and intervals of different lengths blur each other.
constexpr Seconds similarity_memory_s = 0.6;
// A vote spreads this many bins each way, as one interval differs from the next by up to a tenth.
constexpr int vote_reach = 4;
// Any noise is this like itself.
constexpr float least_similarity = 0.2F;
// A ringing mattress repeats too, but its envelope does not: such a vote keeps this share.
constexpr float unsupported_share = 0.5F;
// The bins around a period stop short of its half and its double.
constexpr int surround_bins = 15;
// A tone's self-similarity is one cosine. These are the shares by which a noisy tone's and a beat's depart from that.
constexpr float tone_departure = 0.03F;
constexpr float beat_departure = 0.08F;
// Strides that between them tell apart any two harmonics of a beat. Shorter lags than the longest show only noise.
constexpr std::array<Seconds, 3> tone_strides_s{0.02, 0.06, 0.12};

}  // namespace

PeriodBins::PeriodBins(const BeatPlan& plan)
    : shortest_(plan.shortest_interval()),
      size_(static_cast<std::size_t>(
          std::max(2 * surround_bins + 1, 2 + static_cast<int>(bin_of(plan.longest_interval()))))) {}

float PeriodBins::bin_of(Seconds period) const {
    return static_cast<float>(std::log(period / shortest_)) / bin_log_width;
}

Seconds PeriodBins::period_of(float bin) const { return shortest_ * std::exp(bin * bin_log_width); }

int PeriodBins::shift_for(float ratio) { return static_cast<int>(std::lround(std::log(ratio) / bin_log_width)); }

PeriodVoter::PeriodVoter(const BeatPlan& plan, Seconds longest_lag)
    : rate_hz_(plan.rate_hz),
      bins_(plan),
      shortest_lag_(samples_in(plan.shortest_interval(), rate_hz_)),
      bin_of_lag_(samples_in(longest_lag, rate_hz_) + 2),
      similarity_(samples_in(step_s, rate_hz_), bin_of_lag_.size() - 1, similarity_memory_s * rate_hz_),
      lasting_similarity_(bin_of_lag_.size()),
      scratch_(bin_of_lag_.size()),
      ballot_(bins_.size()),
      votes_(bins_.size()),
      contrast_(bins_.size()) {
    for (std::size_t lag = 1; lag < bin_of_lag_.size(); ++lag) {
        bin_of_lag_[lag] = bins_.bin_of(static_cast<double>(lag) / rate_hz_);
    }
}

void PeriodVoter::restart() {
    similarity_.restart();
    std::ranges::fill(lasting_similarity_, 0.0F);
    std::ranges::fill(votes_, 0.0F);
    muted_ = false;
}

void PeriodVoter::vote(float pace, const PeriodVoter* support) {
    const std::span<const float> similarity = similarity_.by_lag();
    std::ranges::fill(ballot_, 0.0F);
    for (std::size_t lag = shortest_lag_; lag + 1 < similarity.size(); ++lag) {
        const float before = similarity[lag - 1];
        const float at = similarity[lag];
        const float after = similarity[lag + 1];
        if (at <= std::max(std::max(before, after), least_similarity)) {
            continue;
        }
        const float offset = dsp::peak_offset(before, at, after);
        const float height = std::min(1.0F, at + (after - before) * offset / 2);
        float weight = height * height;
        if (support != nullptr) {
            const float backing =
                dsp::ramp(support->similarity_.by_lag()[lag], -least_similarity, 2 * least_similarity);
            weight *= unsupported_share + (1 - unsupported_share) * backing;
        }
        const float centre = bin_of_lag_[lag] + offset * (bin_of_lag_[lag + 1] - bin_of_lag_[lag]);
        const int first = std::max(0, static_cast<int>(centre) - vote_reach + 1);
        const int last = std::min(static_cast<int>(ballot_.size()) - 1, static_cast<int>(centre) + vote_reach);
        for (int bin = first; bin <= last; ++bin) {
            const float distance = (static_cast<float>(bin) - centre) / static_cast<float>(vote_reach);
            float& entry = ballot_[static_cast<std::size_t>(bin)];
            entry = std::max(entry, weight * (1 - distance * distance));
        }
    }
    for (std::size_t bin = 0; bin < ballot_.size(); ++bin) {
        votes_[bin] += pace * ((muted_ ? 0 : ballot_[bin]) - votes_[bin]);
    }
    for (std::size_t lag = 0; lag < similarity.size(); ++lag) {
        lasting_similarity_[lag] += pace * (similarity[lag] - lasting_similarity_[lag]);
    }
}

float PeriodVoter::count() {
    const auto reach = static_cast<std::size_t>(surround_bins);
    std::partial_sum(votes_.begin(), votes_.end(), ballot_.begin());
    float highest = 0;
    for (std::size_t bin = 0; bin < votes_.size(); ++bin) {
        const std::size_t first = std::clamp(bin, reach, votes_.size() - 1 - reach) - reach;
        contrast_[bin] = votes_[bin] - (ballot_[first + 2 * reach] - ballot_[first]) / static_cast<float>(2 * reach);
        highest = std::max(highest, contrast_[bin]);
    }
    return highest;
}

float PeriodVoter::richness() {
    const std::size_t margin = samples_in(tone_strides_s.back(), rate_hz_);
    const float* middle = &lasting_similarity_[2 * margin];
    const std::size_t count = lasting_similarity_.size() - 3 * margin;
    const float energy = dsp::dot(middle, middle, count);
    if (energy <= 0) {
        return 0;
    }
    float departure = 0;
    for (const Seconds stride_s : tone_strides_s) {
        // For a cosine, the mean of two points is a fixed multiple of the point between them.
        const std::size_t stride = samples_in(stride_s, rate_hz_);
        for (std::size_t index = 0; index < count; ++index) {
            scratch_[index] = ((middle - stride)[index] + (middle + stride)[index]) / 2;
        }
        const float multiple = dsp::dot(scratch_.data(), middle, count) / energy;
        departure =
            std::max(departure, dsp::dot(scratch_.data(), scratch_.data(), count) / energy - multiple * multiple);
    }
    return dsp::ramp(departure, tone_departure, beat_departure);
}

}  // namespace bedwatch::bcg

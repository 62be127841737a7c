#include "pipeline/dsp/rate_tracker.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bedwatch::dsp {
namespace {

// The chance, at each update, that a rhythm starts, ends or leaps, by which a wrong one is given up within seconds.
constexpr float leap_chance = 0.002F;

}  // namespace

RateTracker::RateTracker(std::size_t bins, double drift, double width)
    : width_(static_cast<std::size_t>(std::ceil(width))),
      drift_(1 + static_cast<std::size_t>(std::ceil(3 * drift))),
      belief_(bins),
      drifted_(bins) {
    for (std::size_t away = 0; away < drift_.size(); ++away) {
        drift_[away] = static_cast<float>(std::exp(-std::pow(static_cast<double>(away) / drift, 2) / 2));
    }
    // A move by no bins is counted both upwards and downwards.
    drift_[0] /= 2;
    const float total = 2 * std::accumulate(drift_.begin(), drift_.end(), 0.0F);
    std::ranges::for_each(drift_, [total](float& chance) { chance /= total; });
}

RateTracker::Estimate RateTracker::update(std::span<const float> likelihood, float likelihood_of_none) {
    const std::size_t bins = belief_.size();
    std::ranges::fill(drifted_, leap_chance / static_cast<float>(bins));
    for (std::size_t away = 0; away < std::min(drift_.size(), bins); ++away) {
        const float chance = drift_[away];
        for (std::size_t bin = away; bin < bins; ++bin) {
            drifted_[bin] += chance * belief_[bin - away];
        }
        for (std::size_t bin = away; bin < bins; ++bin) {
            drifted_[bin - away] += chance * belief_[bin];
        }
    }
    std::transform(drifted_.begin(), drifted_.end(), likelihood.begin(), belief_.begin(), std::multiplies());
    none_ = (none_ + leap_chance) * likelihood_of_none;
    const float total = std::accumulate(belief_.begin(), belief_.end(), none_);
    if (!(total > 0)) {
        clear();
        return {};
    }
    none_ /= total;
    std::ranges::for_each(belief_, [total](float& chance) { chance /= total; });

    const auto best = static_cast<std::size_t>(std::ranges::max_element(belief_) - belief_.begin());
    Estimate estimate;
    for (std::size_t bin = best - std::min(best, width_); bin < std::min(bins, best + width_ + 1); ++bin) {
        estimate.bin += belief_[bin] * static_cast<float>(bin);
        estimate.certainty += belief_[bin];
    }
    estimate.bin = estimate.certainty > 0 ? estimate.bin / estimate.certainty : 0;
    return estimate;
}

void RateTracker::assume(std::size_t bin, float probability) {
    clear();
    belief_[bin] = probability;
    none_ -= probability;
}

void RateTracker::clear() {
    std::ranges::fill(belief_, 0.0F);
    none_ = 1;
}

}  // namespace bedwatch::dsp

#include "pipeline/ecg_ppg/line_tracker.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::ecg_ppg {
namespace {

// The chance of a leap to any other rate, by which a wrong line is given up within seconds.
constexpr float leap_chance = 0.002F;
// Of the strongest line: a rate that is missing from one spectrum is not ruled out by it.
constexpr float least_evidence = 0.03F;

}  // namespace

LineTracker::LineTracker(double bin_per_minute, Range rates, double drift, double width)
    : bin_per_minute_(static_cast<float>(bin_per_minute)),
      first_(std::min(static_cast<std::size_t>(rates.low / bin_per_minute), std::tuple_size_v<Spectrum> - 2)),
      end_(std::clamp(static_cast<std::size_t>(rates.high / bin_per_minute) + 2, first_ + 1,
                      std::tuple_size_v<Spectrum>)),
      drift_bins_(static_cast<float>(drift / bin_per_minute)),
      width_bins_(static_cast<std::size_t>(std::ceil(width / bin_per_minute))) {}

float LineTracker::scale(Spectrum& power) const {
    const float total = std::accumulate(power.data() + first_, power.data() + end_, 0.0F);
    for (float& value : power) {
        value = total > 0 ? value / total : 0;
    }
    return *std::max_element(power.data() + first_, power.data() + end_);
}

LineTracker::Line LineTracker::update(const Spectrum& power) {
    Spectrum shares = power;
    const float strongest = scale(shares);
    if (!(strongest > 0)) {
        clear();
        return {};
    }
    let_drift();
    for (std::size_t bin = first_; bin < end_; ++bin) {
        // Successive windows overlap, so each counts as the root of an independent one.
        belief_[bin] *= std::sqrt(shares[bin] / strongest + least_evidence);
    }
    scale(belief_);

    const auto best = static_cast<std::size_t>(std::max_element(belief_.begin(), belief_.end()) - belief_.begin());
    Line line;
    const auto [from, to] = bins_near(best);
    for (std::size_t bin = from; bin < to; ++bin) {
        line.per_minute += belief_[bin] * static_cast<float>(bin) * bin_per_minute_;
        line.certainty += belief_[bin];
        line.share += shares[bin];
    }
    line.per_minute /= line.certainty;
    return line;
}

void LineTracker::assume(float per_minute) {
    clear();
    belief_[bin_of(per_minute)] = 1;
}

float LineTracker::share_near(const Spectrum& values, float per_minute) const {
    const auto [from, to] = bins_near(bin_of(per_minute));
    return std::accumulate(values.data() + from, values.data() + to, 0.0F);
}

std::size_t LineTracker::bin_of(float per_minute) const {
    return std::clamp(static_cast<std::size_t>(std::lround(per_minute / bin_per_minute_)), first_, end_ - 1);
}

std::pair<std::size_t, std::size_t> LineTracker::bins_near(std::size_t bin) const {
    return {std::max(bin, first_ + width_bins_) - width_bins_, std::min(end_, bin + width_bins_ + 1)};
}

void LineTracker::let_drift() {
    Spectrum spread{};
    std::fill(spread.data() + first_, spread.data() + end_, leap_chance / static_cast<float>(end_ - first_));
    const auto reach = static_cast<std::size_t>(std::ceil(3 * drift_bins_));
    for (std::size_t away = 0; away <= reach; ++away) {
        const float deviations = static_cast<float>(away) / drift_bins_;
        // Both additions below count the bin itself.
        const float weight = std::exp(-deviations * deviations / 2) / (away == 0 ? 2.0F : 1.0F) /
                             (drift_bins_ * std::sqrt(2 * std::numbers::pi_v<float>));
        for (std::size_t bin = first_; bin + away < end_; ++bin) {
            spread[bin] += weight * belief_[bin + away];
            spread[bin + away] += weight * belief_[bin];
        }
    }
    belief_ = spread;
}

}  // namespace bedwatch::ecg_ppg

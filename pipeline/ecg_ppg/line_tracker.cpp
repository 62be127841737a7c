#include "pipeline/ecg_ppg/line_tracker.hpp"

#include <cmath>
#include <numeric>

namespace bedwatch::ecg_ppg {
namespace {

// About three times any window, so that a line covers several bins.
constexpr std::size_t padded_length = 512;
// In cycles per window: the usual change of a rate in a second, and the reach of a line to each side.
constexpr double drift_cycles = 0.3;
constexpr double line_cycles = 0.85;
// Of the strongest line: a rate that is missing from one spectrum is not ruled out by it.
constexpr float least_evidence = 0.03F;
// Leaves a rival line, such as a harmonic, well under half the probability.
constexpr float least_certainty = 0.62F;

}  // namespace

bool LineTracker::Line::sure() const { return certainty >= least_certainty; }

LineTracker::LineTracker(double rate_hz, Seconds window_s, Range per_minute)
    : rate_hz_(rate_hz),
      length_(static_cast<std::size_t>(window_s * rate_hz)),
      bin_per_minute_(60 * rate_hz / padded_length),
      bins_per_cycle_(60 / window_s / bin_per_minute_),
      first_(std::min(static_cast<std::size_t>(per_minute.low / bin_per_minute_), padded_length / 2)),
      likelihood_(
          std::clamp(static_cast<std::size_t>(per_minute.high / bin_per_minute_) + 1, first_, padded_length / 2) + 1 -
          first_),
      tracker_(likelihood_.size(), drift_cycles * bins_per_cycle_, line_cycles * bins_per_cycle_) {}

dsp::PowerSpectrum LineTracker::make_window() const { return {rate_hz_, length_, padded_length}; }

float LineTracker::scale(std::span<float> power) const {
    const std::span in_range = power.subspan(first_, likelihood_.size());
    const float total = std::accumulate(in_range.begin(), in_range.end(), 0.0F);
    for (float& value : power) {
        value = total > 0 ? value / total : 0;
    }
    return std::ranges::max(in_range);
}

LineTracker::Line LineTracker::update(std::span<const float> power) {
    power = power.subspan(first_, likelihood_.size());
    const float strongest = std::ranges::max(power);
    if (!(strongest > 0)) {
        clear();
        return {};
    }
    // Successive windows overlap, so each counts as the root of an independent one.
    std::ranges::transform(power, likelihood_.begin(),
                           [strongest](float value) { return std::sqrt(value / strongest + least_evidence); });
    const dsp::RateTracker::Estimate estimate = tracker_.update(likelihood_, 0);
    return {static_cast<float>((static_cast<double>(first_) + estimate.bin) * bin_per_minute_), estimate.certainty};
}

float LineTracker::share_near(std::span<const float> values, float per_minute) const {
    const auto width = static_cast<std::size_t>(std::ceil(line_cycles * bins_per_cycle_));
    const std::size_t bin = bin_of(per_minute);
    return std::accumulate(values.data() + std::max(bin, first_ + width) - width,
                           values.data() + std::min(first_ + likelihood_.size(), bin + width + 1), 0.0F);
}

std::size_t LineTracker::bin_of(float per_minute) const {
    return std::clamp(static_cast<std::size_t>(std::lround(per_minute / bin_per_minute_)), first_,
                      first_ + likelihood_.size() - 1);
}

}  // namespace bedwatch::ecg_ppg

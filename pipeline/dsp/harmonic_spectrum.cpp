#include "pipeline/dsp/harmonic_spectrum.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::dsp {
namespace {

/// Fewer cycles than this in a window cannot be told from a drift.
constexpr double min_cycles = 2.5;

/// A line's half-width: the taper's own, in cycles a window, and a share for the rhythm's wander.
constexpr double taper_half_width = 0.75;
constexpr double wander = 0.015;

/// The in-breath and the out-breath make the even harmonics strong; what differs between them is in the odd
/// ones. Those are real when this many times their surroundings, which noise reaches about once in twenty.
constexpr double odd_harmonics_ratio = 2;

/// And when they hold this share of the even ones' energy, so that leakage is not taken for them.
constexpr double odd_harmonics_share = 0.02;

constexpr double candidate_spacing = 1.01;

}  // namespace

HarmonicSpectrum::HarmonicSpectrum(Range per_minute, double rate_hz, std::size_t max_length)
    : hz_{per_minute.low / 60, per_minute.high / 60},
      rate_hz_(rate_hz),
      fft_(2 * max_length),
      bins_per_hz_(static_cast<double>(fft_.size()) / rate_hz),
      taper_(max_length),
      work_(fft_.size()),
      spectrum_(fft_.bins()),
      power_(fft_.bins()),
      cumulative_(fft_.bins() + 1) {}

void HarmonicSpectrum::begin(std::size_t length) {
    if (length != length_) {
        length_ = length;
        for (std::size_t index = 0; index < length; ++index) {
            taper_[index] = static_cast<float>(
                std::sin(std::numbers::pi * (static_cast<double>(index) + 0.5) / static_cast<double>(length)));
        }
    }
    std::ranges::fill(power_, 0);
}

void HarmonicSpectrum::add(std::span<const float> trace) {
    const auto mean =
        static_cast<float>(std::accumulate(trace.begin(), trace.end(), 0.0) / static_cast<double>(length_));
    std::ranges::fill(work_, 0);
    std::ranges::transform(trace, taper_, work_.begin(),
                           [mean](float value, float taper) { return (value - mean) * taper; });
    const double energy = dsp::dot(work_.data(), work_.data(), length_);
    if (energy <= 0) {
        return;
    }
    fft_.forward(work_, spectrum_);
    // Halfway to equal weights: a lively trace leads, but one noisy trace cannot drown the rest.
    const double weight = 1 / std::sqrt(energy);
    for (auto bin = static_cast<std::size_t>(0.75 * hz_.low * bins_per_hz_); bin < power_.size(); ++bin) {
        power_[bin] += weight * std::norm(spectrum_[bin]);
    }
}

std::optional<SpectralRate> HarmonicSpectrum::rate() {
    std::partial_sum(power_.begin(), power_.end(), cumulative_.begin() + 1);
    const double lowest = std::max(hz_.low, min_cycles * rate_hz_ / static_cast<double>(length_));
    double best = 0;
    double best_excess = 0;
    for (double hz = lowest; hz <= hz_.high; hz *= candidate_spacing) {
        if (const double excess = teeth(hz, {1, 2, 3, 4}).excess(); excess > best_excess) {
            best = hz;
            best_excess = excess;
        }
    }
    if (best_excess <= 0) {
        return std::nullopt;
    }
    const auto has_odd_harmonics = [this](double hz) {
        const Teeth odd = teeth(hz, {1, 3});
        return odd.energy > odd_harmonics_ratio * odd.by_chance &&
               odd.excess() > odd_harmonics_share * teeth(hz, {2, 4}).energy;
    };
    if (best / 2 >= lowest && has_odd_harmonics(best / 2)) {
        best /= 2;
    } else if (2 * best <= hz_.high && !has_odd_harmonics(best) && teeth(best, {2, 4}).excess() > best_excess / 2) {
        best *= 2;
    }
    const double confidence = teeth(best, {1, 2, 3, 4}).excess() / cumulative_.back();
    return SpectralRate{static_cast<float>(60 * refined(best)), static_cast<float>(std::clamp(confidence, 0.0, 1.0))};
}

double HarmonicSpectrum::energy_below(double hz) const {
    const double position = hz * bins_per_hz_ + 0.5;
    const auto bin = static_cast<std::size_t>(static_cast<int>(position));
    return bin >= power_.size() ? cumulative_.back()
                                : cumulative_[bin] + (position - static_cast<double>(bin)) * power_[bin];
}

HarmonicSpectrum::Teeth HarmonicSpectrum::teeth(double hz, std::initializer_list<int> harmonics) const {
    Teeth sum;
    for (const int harmonic : harmonics) {
        const double centre = harmonic * hz;
        const double half_width =
            std::min(taper_half_width * rate_hz_ / static_cast<double>(length_) + wander * centre, hz / 4);
        const double near = energy_below(centre + half_width) - energy_below(centre - half_width);
        const double between = energy_below(centre + hz / 2) - energy_below(centre - hz / 2) - near;
        sum.energy += near;
        sum.by_chance += between * 2 * half_width / (hz - 2 * half_width);
    }
    return sum;
}

/// The centre of gravity of the first two harmonics, which is the mean rate when the rhythm wanders.
double HarmonicSpectrum::refined(double hz) const {
    double weighted = 0;
    double total = 0;
    for (const int harmonic : {1, 2}) {
        const auto last = std::min(static_cast<std::size_t>((harmonic + 0.25) * hz * bins_per_hz_), power_.size() - 1);
        for (auto bin = static_cast<std::size_t>(std::ceil((harmonic - 0.25) * hz * bins_per_hz_)); bin <= last;
             ++bin) {
            const double weight = power_[bin] * power_[bin];
            weighted += weight * static_cast<double>(bin) / harmonic;
            total += weight;
        }
    }
    return total > 0 ? weighted / total / bins_per_hz_ : hz;
}

}  // namespace bedwatch::dsp

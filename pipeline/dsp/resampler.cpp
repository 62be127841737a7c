#include "pipeline/dsp/resampler.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::dsp {
namespace {

/// With a Kaiser window of this shape, this many zero crossings a side give the stated 60 dB.
constexpr double zero_crossings = 6;
constexpr double kaiser_beta = 6;

/// Places the kernel to 1/512 of a sample at the lower rate: the error stays under the stop band.
constexpr double phases_per_sample = 512;

double kaiser(double offset) {
    const double half_argument = 0.5 * kaiser_beta * std::sqrt(std::max(0.0, 1 - offset * offset));
    double term = 1;
    double bessel = 1;
    for (int order = 1; order < 16; ++order) {
        term *= half_argument / order;
        bessel += term * term;
    }
    return bessel;
}

}  // namespace

SincKernel::SincKernel(double input_hz, double output_hz, std::size_t max_reach) {
    const double stretch = std::max(1.0, input_hz / output_hz);
    reach_ = std::clamp<std::size_t>(static_cast<std::size_t>(std::ceil(zero_crossings * stretch)), 1, max_reach);
    phases_ = static_cast<std::size_t>(std::ceil(phases_per_sample / stretch));
    const std::size_t width = 2 * reach_;
    taps_.resize((phases_ + 1) * width);
    for (std::size_t phase = 0; phase <= phases_; ++phase) {
        const std::span row(&taps_[phase * width], width);
        const double centre =
            static_cast<double>(reach_ - 1) + static_cast<double>(phase) / static_cast<double>(phases_);
        for (std::size_t tap = 0; tap < width; ++tap) {
            const double offset = static_cast<double>(tap) - centre;
            row[tap] =
                static_cast<float>(reach_ == 1 ? 1 - std::abs(offset)
                                               : sinc(offset / stretch) * kaiser(offset / static_cast<double>(reach_)));
        }
        // Every phase passes a bias alike, or the bias would come out as a tone.
        const double sum = std::accumulate(row.begin(), row.end(), 0.0);
        for (float& tap : row) {
            tap = static_cast<float>(tap / sum);
        }
    }
}

float SincKernel::at(std::span<const float> signal, double position) const {
    const auto whole = static_cast<std::ptrdiff_t>(position);
    const double fine = (position - static_cast<double>(whole)) * static_cast<double>(phases_);
    const std::size_t phase = (static_cast<std::size_t>(static_cast<int>(2 * fine)) + 1) / 2;
    return dot(&signal[static_cast<std::size_t>(whole) + 1 - reach_], &taps_[phase * 2 * reach_], 2 * reach_);
}

Resampler::Resampler(double input_hz, double output_hz)
    : kernel_(input_hz, output_hz), stride_(input_hz / output_hz), position_(static_cast<double>(kernel_.reach())) {}

std::span<const float> Resampler::process(std::span<const float> input) {
    if (pending_.empty() && !input.empty()) {
        pending_.assign(kernel_.reach(), input.front());
    }
    pending_.insert(pending_.end(), input.begin(), input.end());
    output_.clear();
    for (; position_ + static_cast<double>(kernel_.reach()) < static_cast<double>(pending_.size());
         position_ += stride_) {
        output_.push_back(kernel_.at(pending_, position_));
    }
    const std::size_t used = static_cast<std::size_t>(position_) - kernel_.reach();
    pending_.erase(pending_.begin(), pending_.begin() + static_cast<std::ptrdiff_t>(used));
    position_ -= static_cast<double>(used);
    return output_;
}

}  // namespace bedwatch::dsp

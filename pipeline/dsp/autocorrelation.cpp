#include "pipeline/dsp/autocorrelation.hpp"

#include <limits>

#include "pipeline/dsp/peak_detector.hpp"

namespace bedwatch::dsp {

Autocorrelation::Autocorrelation(std::size_t longest_lag, double memory_samples)
    : fade_(static_cast<float>(std::exp(-1 / memory_samples))),
      signal_(longest_lag + 1),
      inverse_size_(longest_lag + 1),
      products_(longest_lag + 1),
      similarity_(longest_lag + 1) {
    restart();
}

void Autocorrelation::restart() {
    signal_.fill_with_zeros();
    inverse_size_.fill_with_zeros();
    std::ranges::fill(products_, 0.0F);
    std::ranges::fill(similarity_, 0.0F);
    energy_ = 0;
}

void Autocorrelation::push(std::span<const float> block) {
    const std::size_t longest_lag = products_.size() - 1;
    const float fade = fade_;
    for (const float sample : block) {
        signal_.push(sample);
        energy_ = fade * energy_ + sample * sample;
        inverse_size_.push(energy_ > std::numeric_limits<float>::min() ? 1 / std::sqrt(energy_) : 0);
        const float* past = signal_.since(longest_lag);
        for (std::size_t at = 0; at < products_.size(); ++at) {
            products_[at] = fade * products_[at] + sample * past[at];
        }
    }
    const float* inverse = inverse_size_.since(longest_lag);
    const float inverse_now = inverse[longest_lag];
    for (std::size_t at = 0; at < products_.size(); ++at) {
        similarity_[longest_lag - at] = products_[at] * inverse_now * inverse[at];
    }
}

Autocorrelation::Repeat Autocorrelation::strongest(std::size_t shortest, std::size_t longest) const {
    Repeat best;
    for (std::size_t lag = shortest; lag < longest; ++lag) {
        if (const auto peak = local_maximum(similarity_[lag - 1], similarity_[lag], similarity_[lag + 1])) {
            const float strength = std::min(1.0F, peak->height);
            best = strength > best.strength ? Repeat{static_cast<float>(lag) + peak->offset, strength} : best;
        }
    }
    return best;
}

}  // namespace bedwatch::dsp

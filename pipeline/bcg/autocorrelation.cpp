#include "pipeline/bcg/autocorrelation.hpp"

#include <cmath>
#include <limits>

namespace bedwatch::bcg {

Autocorrelation::Autocorrelation(std::size_t block_size, std::size_t longest_lag, double memory_samples)
    : fade_(static_cast<float>(std::exp(-1 / memory_samples))),
      signal_(longest_lag + 1 + block_size),
      inverse_size_(longest_lag + 1 + block_size),
      scratch_(block_size),
      products_(longest_lag + 1),
      similarity_(longest_lag + 1) {
    restart();
}

void Autocorrelation::restart() {
    signal_.fill_with_zeros();
    inverse_size_.fill_with_zeros();
    std::ranges::fill(products_, 0.0F);
    energy_ = 0;
}

void Autocorrelation::push(std::span<const float> block) {
    signal_.push(block);
    for (std::size_t index = 0; index < block.size(); ++index) {
        energy_ = fade_ * energy_ + block[index] * block[index];
        scratch_[index] = energy_ > std::numeric_limits<float>::min() ? 1 / std::sqrt(energy_) : 0;
    }
    inverse_size_.push(scratch_);

    const std::size_t longest_lag = products_.size() - 1;
    // Five samples to a pass, as every block is a multiple of five: it saves most of the loads and stores.
    const float fade_2 = fade_ * fade_;
    const float fade_4 = fade_2 * fade_2;
    const float fade_5 = fade_4 * fade_;
    for (std::size_t age = block.size(); age >= 5; age -= 5) {
        const float* five = signal_.since(age - 1);
        const float* past = five - longest_lag;
        const float w0 = five[0] * fade_4;
        const float w1 = five[1] * fade_2 * fade_;
        const float w2 = five[2] * fade_2;
        const float w3 = five[3] * fade_;
        const float w4 = five[4];
        for (std::size_t at = 0; at < products_.size(); ++at) {
            products_[at] = fade_5 * products_[at] + w0 * past[at] + w1 * past[at + 1] + w2 * past[at + 2] +
                            w3 * past[at + 3] + w4 * past[at + 4];
        }
    }
    const float* inverse = inverse_size_.since(longest_lag);
    const float inverse_now = inverse[longest_lag];
    for (std::size_t at = 0; at < products_.size(); ++at) {
        similarity_[longest_lag - at] = products_[at] * inverse_now * inverse[at];
    }
}

}  // namespace bedwatch::bcg

#include "pipeline/vitals/beat/self_similarity.hpp"

#include <limits>

namespace bedwatch::vitals::beat {

SelfSimilarity::SelfSimilarity(std::size_t block_size, std::size_t longest_lag, double memory_samples)
    : fade_(static_cast<float>(std::exp(-1 / memory_samples))),
      signal_(longest_lag + 1 + block_size),
      inverse_size_(longest_lag + 1 + block_size),
      scratch_(block_size),
      products_(longest_lag + 1),
      similarity_(longest_lag + 1) {}

void SelfSimilarity::restart() {
    signal_.clear();
    inverse_size_.clear();
    std::ranges::fill(products_, 0.0F);
    energy_ = 0;
}

void SelfSimilarity::push(std::span<const float> block) {
    signal_.push(block);
    for (std::size_t index = 0; index < block.size(); ++index) {
        energy_ = fade_ * energy_ + block[index] * block[index];
        scratch_[index] = energy_ > std::numeric_limits<float>::min() ? 1 / std::sqrt(energy_) : 0;
    }
    inverse_size_.push(scratch_);

    // Five samples to a pass, as every block is a multiple of five: it saves most of the loads and stores.
    const float fade_2 = fade_ * fade_;
    const float fade_4 = fade_2 * fade_2;
    const float fade_5 = fade_4 * fade_;
    for (std::size_t age = block.size(); age >= 5; age -= 5) {
        const float* past = signal_.from(age - 5);
        const float w0 = past[0];
        const float w1 = past[1] * fade_;
        const float w2 = past[2] * fade_2;
        const float w3 = past[3] * fade_2 * fade_;
        const float w4 = past[4] * fade_4;
        for (std::size_t lag = 0; lag < products_.size(); ++lag) {
            products_[lag] = fade_5 * products_[lag] + w0 * past[lag] + w1 * past[lag + 1] + w2 * past[lag + 2] +
                             w3 * past[lag + 3] + w4 * past[lag + 4];
        }
    }
    const float inverse_now = inverse_size_[0];
    for (std::size_t lag = 0; lag < products_.size(); ++lag) {
        similarity_[lag] = products_[lag] * inverse_now * inverse_size_[lag];
    }
}

}  // namespace bedwatch::vitals::beat

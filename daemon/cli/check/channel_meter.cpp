#include "daemon/cli/check/channel_meter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bedwatch::cli {

void ChannelMeter::Extent::include(float sample) {
    low = std::min(low, sample);
    high = std::max(high, sample);
}

void ChannelMeter::add(const SampleBlock& block, Seconds now) {
    for (const float sample : block.samples) {
        if (!std::isfinite(sample)) {
            continue;
        }
        if (count_ >= before_.size()) {
            squared_differences_ += std::pow(double{sample} - 2.0 * before_[0] + before_[1], 2);
        }
        before_ = {sample, before_[0]};
        ++count_;
        sum_ += sample;
        whole_.include(sample);
        recent_.include(sample);
        clipped_ += channel_.rails && (sample <= channel_.rails->low || sample >= channel_.rails->high) ? 1U : 0U;
    }
    if (first_block_ == 0) {
        first_block_ = count_;
        first_arrival_ = now;
    }
    last_arrival_ = now;
    stated_rate_hz_ = block.rate_hz;
}

double ChannelMeter::take_recent_swing() { return std::exchange(recent_, {}).width(); }

double ChannelMeter::noise() const {
    // A second difference of white noise has six times its variance.
    return count_ > before_.size()
               ? std::sqrt(squared_differences_ / (6 * static_cast<double>(count_ - before_.size())))
               : 0;
}

std::optional<double> ChannelMeter::true_rate_hz() const {
    constexpr Seconds shortest_span_s = 0.5;
    if (first_block_ == 0 || last_arrival_ - first_arrival_ < shortest_span_s) {
        return std::nullopt;
    }
    return static_cast<double>(count_ - first_block_) / (last_arrival_ - first_arrival_);
}

}  // namespace bedwatch::cli

#include "hal/tick_sampler.hpp"

#include <algorithm>

namespace bedwatch::hal {
namespace {

/// Short beside any alarm delay, and long enough that handing over costs little.
constexpr Seconds tick_block_s = 0.05;

}  // namespace

TickSampler::TickSampler(std::size_t channels, double rate_hz, TickClock clock)
    : rate_hz_(rate_hz), clock_(std::move(clock)), previous_(channels), current_(channels), blocks_(channels) {}

void TickSampler::start() {
    origin_ = clock_.now();
    next_tick_ = 0;
    for (auto& block : blocks_) {
        block.clear();
    }
}

void TickSampler::read(const Convert& convert, SampleSink& sink) {
    const Seconds end = clock_.now() + tick_block_s;
    if (time_of(next_tick_) > end) {
        clock_.sleep_until(end);
    }
    while (time_of(next_tick_) <= end) {
        clock_.sleep_until(time_of(next_tick_));
        const auto reached = static_cast<std::uint64_t>(std::max(0.0, clock_.now() - origin_) * rate_hz_);
        convert(current_);
        take(std::max(reached, next_tick_), sink);
    }
    hand_over(sink);
}

void TickSampler::take(std::uint64_t tick, SampleSink& sink) {
    std::uint64_t skipped = tick - next_tick_;
    missed_ += skipped;
    const bool bridgeable = next_tick_ > 0 && static_cast<double>(skipped) <= std::max(1.0, max_bridge_s * rate_hz_);
    if (skipped > 0 && !bridgeable) {
        hand_over(sink);
        skipped = 0;
    }
    for (std::size_t channel = 0; channel < blocks_.size(); ++channel) {
        const float slope = (current_[channel] - previous_[channel]) / static_cast<float>(skipped + 1);
        for (std::uint64_t step = 1; step <= skipped; ++step) {
            blocks_[channel].push_back(previous_[channel] + slope * static_cast<float>(step));
        }
        blocks_[channel].push_back(current_[channel]);
    }
    previous_ = current_;
    next_tick_ = tick + 1;
}

void TickSampler::hand_over(SampleSink& sink) {
    for (std::size_t channel = 0; channel < blocks_.size(); ++channel) {
        std::vector<float>& block = blocks_[channel];
        if (!block.empty()) {
            sink.push({channel, time_of(next_tick_ - block.size()), rate_hz_, block});
            block.clear();
        }
    }
}

}  // namespace bedwatch::hal

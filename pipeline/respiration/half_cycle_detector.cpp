#include "pipeline/respiration/half_cycle_detector.hpp"

#include <cmath>

#include "pipeline/respiration/breath_band.hpp"

namespace bedwatch::respiration {

bool HalfCycleDetector::push(Seconds time, float value, float threshold) {
    if (interrupted_) {
        high_ = low_ = {value, time};
        direction_ = 0;
        interrupted_ = false;
    }
    // The extremes sag by one threshold in two of the longest breaths, so that slow drift makes no stroke.
    const auto sag = static_cast<float>(threshold / (2 * longest_period_ * trace_rate_hz));
    high_ = value >= high_.value - sag ? Extreme{value, time} : Extreme{high_.value - sag, high_.time};
    low_ = value <= low_.value + sag ? Extreme{value, time} : Extreme{low_.value + sag, low_.time};

    if (direction_ <= 0 && value - low_.value > threshold) {
        begin(1, low_, time, value, threshold);
        return true;
    }
    if (direction_ >= 0 && high_.value - value > threshold) {
        begin(-1, high_, time, value, threshold);
        return true;
    }
    previous_ = value;
    if (const float size = static_cast<float>(direction_) * (value - origin_);
        direction_ != 0 && size > strokes_.back().size) {
        strokes_.back().size = size;
        strokes_.back().reached = time;
    }
    return false;
}

void HalfCycleDetector::begin(int direction, const Extreme& from, Seconds time, float value, float threshold) {
    const float overshoot = std::abs(value - from.value) - threshold;
    const float rise = std::abs(value - previous_);
    const Seconds onset = time - (overshoot < rise ? overshoot / rise : 0) / trace_rate_hz;
    previous_ = value;
    const bool linked = direction_ != 0 && time - strokes_.back().onset < longest_period_;
    strokes_.push({.turn = from.time,
                   .onset = onset,
                   .reached = time,
                   .size = std::abs(value - from.value),
                   .linked = linked,
                   .first = direction_ == 0});
    origin_ = from.value;
    direction_ = direction;
    high_ = low_ = {value, time};
}

void HalfCycleDetector::forget_since(Seconds time) {
    while (!strokes_.empty() && strokes_.back().onset >= time) {
        strokes_.pop_back();
    }
    interrupt();
}

std::size_t HalfCycleDetector::run() const {
    std::size_t count = 0;
    while (count < strokes_.size() && strokes_.back(count++).linked) {
    }
    return count;
}

}  // namespace bedwatch::respiration

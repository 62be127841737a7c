#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "pipeline/types/quantile_rank.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::dsp {

/// The value that `share` of `values` lie below. Reorders them; zero when there are none.
inline float quantile(std::span<float> values, float share) {
    if (values.empty()) {
        return 0;
    }
    const auto rank = values.subspan(quantile_rank(values.size(), share, QuantileMethod::nearest)).begin();
    std::nth_element(values.begin(), rank, values.end());
    return *rank;
}

/// The same of the newest `count` values, which keep their order.
template <std::size_t Capacity>
float quantile(const RingBuffer<float, Capacity>& values, float share, std::size_t count = Capacity) {
    std::array<float, Capacity> copy{};
    count = std::min(count, values.size());
    for (std::size_t age = 0; age < count; ++age) {
        copy[age] = values.back(age);
    }
    return quantile(std::span(copy).first(count), share);
}

inline float median(std::span<float> values) { return quantile(values, 0.5F); }

/// Eight running sums, which the compiler vectorises without changing the result.
inline float dot(const float* left, const float* right, std::size_t count) {
    std::array<float, 8> sums{};
    const std::size_t rest = count % sums.size();
    for (std::size_t index = 0; index < count - rest; index += sums.size()) {
        for (std::size_t lane = 0; lane < sums.size(); ++lane) {
            sums[lane] += left[index + lane] * right[index + lane];
        }
    }
    for (std::size_t index = 0; index < rest; ++index) {
        sums[0] += left[count - rest + index] * right[count - rest + index];
    }
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]));
}

/// How far from the middle of three points the parabola through them peaks, -0.5 to 0.5.
inline float peak_offset(float before, float at, float after) {
    const float curve = before - 2 * at + after;
    return curve < 0 ? std::clamp(0.5F * (before - after) / curve, -0.5F, 0.5F) : 0;
}

/// 0 at `from`, 1 at `to`, straight between and level beyond.
inline float ramp(float value, float from, float to) { return std::clamp((value - from) / (to - from), 0.0F, 1.0F); }

/// The Hann window at `offset`, -1 to 1 from its middle.
inline double hann(double offset) { return 0.5 + 0.5 * std::cos(std::numbers::pi * offset); }

inline double sinc(double x) { return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x); }

}  // namespace bedwatch::dsp

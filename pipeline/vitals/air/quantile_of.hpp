#pragma once

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/history.hpp"

namespace bedwatch::vitals::air {

/// A quantile of the newest `count` values; zero when there are none.
template <std::size_t Capacity>
float quantile_of(const History<float, Capacity>& values, float share, std::size_t count = Capacity) {
    std::array<float, Capacity> copy{};
    count = std::min(count, values.size());
    for (std::size_t age = 0; age < count; ++age) {
        copy[age] = values.back(age);
    }
    return dsp::quantile(std::span(copy).first(count), share);
}

}  // namespace bedwatch::vitals::air

#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace bedwatch {

/// Which value stands for a quantile that falls between two. `lower` never takes the largest of a few.
enum class QuantileMethod : std::uint8_t { nearest, lower };

/// Where, among `count` sorted values, lies the one that `share` of them are below. There must be at least one.
template <typename Real>
std::size_t quantile_rank(std::size_t count, Real share, QuantileMethod method) {
    const Real position = share * static_cast<Real>(count - 1);
    return method == QuantileMethod::nearest ? static_cast<std::size_t>(std::lround(position))
                                             : static_cast<std::size_t>(position);
}

}  // namespace bedwatch

#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

// The standard library's distributions and sines differ between platforms. These use only
// arithmetic that IEEE 754 fixes, so a seed gives the same samples everywhere.
namespace bedwatch::sim {

/// SplitMix64.
class Random {
public:
    /// Streams of one seed are unrelated.
    Random(std::uint64_t seed, std::uint64_t stream) : state_(seed) { state_ = next() ^ (stream * golden_ratio >> 1U); }

    /// Close to normal, with unit variance and no value beyond 3.5: the sum of four uniform numbers.
    double normal() {
        const std::uint64_t bits = next();
        const auto sum = static_cast<std::int32_t>((bits & 0xFFFFU) + (bits >> 16U & 0xFFFFU) +
                                                   (bits >> 32U & 0xFFFFU) + (bits >> 48U));
        return (sum - 131070) * (1.7320508 / 65536);
    }

    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(next() >> 11U) * 0x1p-53;
    }

    bool chance(double probability) { return between(0, 1) < probability; }

    /// Every octave from `low` to `high` is as likely.
    double log_between(double low, double high) {
        double ratio = high / low;
        for (std::uint64_t bits = next() >> 52U | 1U << 12U; bits > 1; bits >>= 1U) {
            ratio = std::sqrt(ratio);
            low *= (bits & 1U) != 0 ? ratio : 1;
        }
        return low;
    }

private:
    static constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15U;

    std::uint64_t next() {
        std::uint64_t bits = state_ += golden_ratio;
        bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
        bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
        return bits ^ (bits >> 31U);
    }

    std::uint64_t state_;
};

/// A random value of unit variance that changes slowly.
class Wander {
public:
    /// `share` is the length of this step as a share of the time for which the value is remembered.
    double step(Random& random, double share) {
        share = std::min(share, 1.0);
        return value_ = (1 - share) * value_ + std::sqrt(share * (2 - share)) * random.normal();
    }

private:
    double value_ = 0;
};

/// Close to the exponential for small values, and always positive.
inline double factor(double change) { return change >= 0 ? 1 + change : 1 / (1 - change); }

/// The sine of an angle in whole turns, to 4 parts in a million.
inline double sine(double turns) {
    double part = turns - static_cast<double>(static_cast<std::int64_t>(turns + (turns < 0 ? -0.5 : 0.5)));
    if (std::abs(part) > 0.25) {
        part = std::copysign(0.5, part) - part;
    }
    const double angle = 6.283185307179586 * part;
    const double square = angle * angle;
    return angle * (1 + square * (-1. / 6 + square * (1. / 120 + square * (-1. / 5040 + square * (1. / 362880)))));
}

inline double cosine(double turns) { return sine(turns + 0.25); }

/// A smooth hill that is 1 at time 0, and 0 before `-rise` and after `fall`.
inline double hill(double time, double rise, double fall) {
    if (time <= -rise || time >= fall) {
        return 0;
    }
    return 0.5 + 0.5 * cosine(0.5 * time / (time < 0 ? rise : fall));
}

}  // namespace bedwatch::sim

#pragma once

#include <cmath>
#include <numbers>

#include "tests/support/scenario.hpp"

namespace bedwatch::testing::breathing {

/// Of the simulated pad, in converter steps.
inline constexpr float one_breath = 250;

inline float wave(double hz, Seconds time) { return static_cast<float>(std::sin(2 * std::numbers::pi * hz * time)); }

inline Scenario::Alteration adding(std::function<float(Seconds)> disturbance) {
    return [disturbance = std::move(disturbance)](const Channel& channel, Seconds start, std::span<float> samples) {
        for (std::size_t index = 0; index < samples.size(); ++index) {
            samples[index] += disturbance(start + static_cast<double>(index) / channel.rate_hz);
        }
    };
}

inline double percent_with_rate(const Scenario& night, Seconds from, Seconds to) {
    return night.percent([](const Snapshot& now) { return now.status.respiration_rate.has_value(); }, from, to);
}

}  // namespace bedwatch::testing::breathing

#pragma once

#include <optional>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::dsp {

/// The top of a parabola through three samples.
struct Vertex {
    float offset = 0;  ///< from the middle one, -0.5 to 0.5
    float height = 0;
};

/// Empty unless the middle sample is a local maximum. A flat top counts once.
inline std::optional<Vertex> local_maximum(float before, float at, float after) {
    if (!(at >= before && at > after)) {
        return std::nullopt;
    }
    const float offset = peak_offset(before, at, after);
    return Vertex{offset, at + (after - before) * offset / 4};
}

}  // namespace bedwatch::dsp

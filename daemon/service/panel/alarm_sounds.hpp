#pragma once

#include <span>

#include "pipeline/types/outputs.hpp"

namespace bedwatch::service {

/// Adds to `samples` the part of a sound that starts `from_s` after its beginning. The two alarm sounds
/// are patterned on IEC 60601-1-8.
void add_sound(Sound sound, Seconds from_s, double rate_hz, std::span<float> samples);

/// The same for the tick at a breath, which does not repeat.
void add_tick(Seconds from_s, double rate_hz, std::span<float> samples);

inline constexpr Seconds tick_length_s = 0.02;

}  // namespace bedwatch::service

#pragma once

#include "pipeline/respiration/breath_network.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::respiration {

/// The network judges a moment this many frames after it, when it has seen what followed.
inline constexpr std::size_t judging_delay_frames = 4;

/// For each of these spans, in frames, the network says whether a half cycle began within it.
inline constexpr std::array<std::size_t, 5> look_back_frames{10, 20, 35, 55, 85};

/// Log odds of 20 to 1.
inline constexpr float sure_odds = 3;

/// The network's outputs, in order. Each is the log odds of a statement about the judged moment.
enum Judgement : std::uint8_t {
    rising,  ///< the sleeper's breathing carries the signal up; one for each half of the frame
    falling = rising + 2,
    moving = falling + 2,  ///< the sleeper moves
    disturbed,             ///< a rhythm or a sound from outside is about as strong as the breaths, or stronger
    breathed,              ///< the first of one for each look back
    judgement_count = breathed + look_back_frames.size(),
};

/// One set of weights is for sound, and one for every other sensor. `./dev train` makes both.
const NetworkWeights& weights_for(Role role);

}  // namespace bedwatch::respiration

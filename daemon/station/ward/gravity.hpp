#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "pipeline/types/outputs.hpp"
#include "pipeline/types/status.hpp"

namespace bedwatch::station {

/// No state is LOST, which outranks all but ALERT2, since it may be hiding one.
inline int rank_of(std::optional<State> state) {
    constexpr std::array<std::optional<State>, 8> order{State::standby, State::ok,     State::starting, State::alert0,
                                                        State::fault,   State::alert1, std::nullopt,    State::alert2};
    return static_cast<int>(std::ranges::find(order, state) - order.begin());
}

/// OK and STANDBY: the only states that end an alarm for good.
inline bool is_settled(State state) { return state == State::ok || state == State::standby; }
inline bool is_alarming(State state) { return rank_of(state) >= rank_of(State::alert0); }
inline bool is_sounding(State state) { return rank_of(state) > rank_of(State::alert0); }

/// A cue is over in a second, so it goes before a chirp, which would otherwise hide it.
inline Sound most_urgent(Sound one, Sound other) {
    const Sound greater = std::max(one, other);
    return greater == Sound::chirp && std::min(one, other) == Sound::cue ? Sound::cue : greater;
}

}  // namespace bedwatch::station

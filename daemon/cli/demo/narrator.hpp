#pragma once

#include <deque>

#include "daemon/cli/demo/ward.hpp"
#include "daemon/hub/hub.hpp"

namespace bedwatch::cli {

/// Tells what one hub does: a line for each turn of the story and, on a terminal, a live line under them.
class Narrator {
public:
    Narrator(const Story& story, bool terminal) : story_(story), terminal_(terminal) {}

    /// The text to print now, often none.
    std::string watch(const hub::Hub& hub, Seconds elapsed_s);

    /// The siren has sounded, and the state has been OK for a while since.
    bool story_told(Seconds elapsed_s) const;

private:
    std::string news(const hub::Hub& hub, Seconds elapsed_s);
    std::string live_line(const hub::Hub& hub) const;
    std::string state_label(State state) const;

    Story story_;
    bool terminal_;
    std::optional<State> state_;
    bool breathing_ = true;
    bool siren_sounded_ = false;
    Seconds state_since_ = 0;
    Seconds next_draw_ = 0;
    std::deque<float> trace_;
};

}  // namespace bedwatch::cli

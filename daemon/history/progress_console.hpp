#pragma once

#include <string>

#include "hal/recording/recording.hpp"

namespace bedwatch::history {

/// Tells the user on standard error how reading goes: the reader's warnings, and a progress bar on a terminal.
class ProgressConsole {
public:
    explicit ProgressConsole(hal::Recording& recording);
    ~ProgressConsole();
    ProgressConsole(const ProgressConsole&) = delete;
    ProgressConsole& operator=(const ProgressConsole&) = delete;

    void warn(const std::string& warning);

    /// Cheap enough for every second of a recording.
    void update();

private:
    void print_warnings();
    void erase_bar();

    hal::Recording& recording_;
    bool on_terminal_;
    Seconds next_drawing_;
    bool is_drawn_ = false;
};

}  // namespace bedwatch::history

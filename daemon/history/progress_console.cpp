#include "daemon/history/progress_console.hpp"

#include <unistd.h>

#include <cstdio>

#include "hal/os/clock.hpp"

namespace bedwatch::history {
namespace {

constexpr Seconds redraw_interval_s = 0.2;
constexpr std::size_t bar_width = 40;

}  // namespace

ProgressConsole::ProgressConsole(hal::Recording& recording)
    : recording_(recording),
      on_terminal_(::isatty(STDERR_FILENO) != 0),
      next_drawing_(hal::monotonic_now() + redraw_interval_s) {
    print_warnings();
}

ProgressConsole::~ProgressConsole() {
    print_warnings();
    erase_bar();
}

void ProgressConsole::update() {
    print_warnings();
    if (!on_terminal_ || hal::monotonic_now() < next_drawing_) {
        return;
    }
    next_drawing_ = hal::monotonic_now() + redraw_interval_s;
    if (const auto progress = recording_.progress()) {
        const auto done = std::min(bar_width, static_cast<std::size_t>(*progress * bar_width));
        const std::string bar = std::string(done, '#') + std::string(bar_width - done, '-');
        // The cursor goes back to the start, so a line of output can simply erase the bar and take its place.
        std::fprintf(stderr, "[%s] %3.0f%%\r", bar.c_str(), 100 * *progress);
        is_drawn_ = true;
    }
}

void ProgressConsole::print_warnings() {
    for (const std::string& warning : recording_.take_warnings()) {
        warn(warning);
    }
}

void ProgressConsole::warn(const std::string& warning) {
    erase_bar();
    std::fprintf(stderr, "bedwatch: warning: %s\n", warning.c_str());
}

void ProgressConsole::erase_bar() {
    if (is_drawn_) {
        std::fputs("\033[K", stderr);
        is_drawn_ = false;
    }
}

}  // namespace bedwatch::history

#pragma once

#include "config/settings.hpp"

namespace bedwatch::cli {

/// When the first bed's sleeper stops breathing, and starts again.
struct Story {
    Seconds stop_s = 0;
    Seconds resume_s = 0;
    Seconds repeat_every_s = 0;
};

struct Ward {
    Story story;
    std::vector<config::Settings> beds;  ///< the first is the one in the terminal
};

/// `--profile` and `--set` apply to the first bed. Without a broker it is the only one.
Ward simulated_ward(const config::Source& source, std::optional<int> broker_port);

}  // namespace bedwatch::cli

#pragma once

#include <memory>

#include "pipeline/input/analyser.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::bcg {

/// Beats from one pad, chamber or worn BCG. `accelerometer` lists the channels of the axes that move with it.
std::unique_ptr<Source> make_source(std::size_t channel, Role role, std::span<const std::size_t> accelerometer,
                                    const DetectionSettings& settings);

}  // namespace bedwatch::bcg

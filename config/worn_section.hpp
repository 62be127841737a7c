#pragma once

#include "config/section.hpp"
#include "pipeline/vitals/worn/worn_settings.hpp"

namespace bedwatch::config {

void read_worn_settings(Section& root, WornSettings& settings);

}  // namespace bedwatch::config

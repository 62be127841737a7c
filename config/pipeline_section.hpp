#pragma once

#include "config/section.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::config {

/// Reads `profile`, and then `detection`, `alarms` and `worn` over that profile's defaults.
PipelineSettings read_pipeline_settings(Section& root);

}  // namespace bedwatch::config

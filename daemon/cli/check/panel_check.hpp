#pragma once

#include "config/panel_settings.hpp"
#include "daemon/cli/check/check_results.hpp"
#include "hal/power/power_settings.hpp"

namespace bedwatch::cli {

/// Opens each output and, with `pulse`, runs it briefly. At a terminal it asks whether that was noticed,
/// since a line cannot tell that its siren is dead.
void check_outputs(const config::PanelSettings& settings, bool pulse, CheckResults& results);

/// Reads the switch, the button and the power once.
void check_inputs(const config::PanelSettings& settings, const hal::PowerSettings& power, CheckResults& results);

}  // namespace bedwatch::cli

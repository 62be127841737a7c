#pragma once

#include "pipeline/hemodynamics/power_plan.hpp"
#include "pipeline/types/status.hpp"

// What the hub sends to a worn module; docs/worn-module.md shows both messages.
namespace bedwatch::hub {

std::string plan_message(const PowerPlan& plan);

/// Empty for anything that is not a plan.
std::optional<PowerPlan> parse_plan_message(std::string_view payload);

/// The gravest alarm, the cue that the module should give for it, and the main vitals.
std::string feedback_message(const Status& status);

}  // namespace bedwatch::hub

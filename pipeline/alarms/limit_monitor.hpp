#pragma once

#include "pipeline/alarms/breath_pattern.hpp"
#include "pipeline/alarms/conditions.hpp"

namespace bedwatch::alarms {

/// Sets the conditions that come from a vital being outside its limits, or from a source's own warning.
/// Those of a vital that is not known stay unknown.
void check_limits(const fusion::Vitals& vitals, const BreathPattern& pattern, const AlarmSettings& settings,
                  Conditions& conditions);

}  // namespace bedwatch::alarms

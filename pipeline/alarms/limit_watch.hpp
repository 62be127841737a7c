#pragma once

#include "pipeline/alarms/conditions.hpp"
#include "pipeline/settings.hpp"
#include "pipeline/vitals/findings.hpp"

namespace bedwatch::alarms {

/// Sets the conditions that come from a vital being outside its limits, or from a source's own warning.
void watch_limits(const vitals::Findings& findings, const AlarmSettings& settings, Conditions& conditions);

}  // namespace bedwatch::alarms

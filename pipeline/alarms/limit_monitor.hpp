#pragma once

#include "pipeline/alarms/conditions.hpp"
#include "pipeline/fusion/vitals.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::alarms {

/// Sets the conditions that come from a vital being outside its limits, or from a source's own warning.
void check_limits(const fusion::Vitals& vitals, const AlarmSettings& settings, Conditions& conditions);

}  // namespace bedwatch::alarms

#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

void add_pulse_sources(Roster& /*roster*/) {}

}  // namespace bedwatch::vitals

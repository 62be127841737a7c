#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

void add_gauges(Roster& /*roster*/, WornState& /*state*/) {}

}  // namespace bedwatch::vitals

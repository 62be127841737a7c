#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

void add_air_sources(Roster& /*roster*/) {}

}  // namespace bedwatch::vitals

#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

void add_breath_sources(Roster& /*roster*/) {}

}  // namespace bedwatch::vitals

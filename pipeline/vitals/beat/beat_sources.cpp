#include "pipeline/vitals/roster.hpp"

namespace bedwatch::vitals {

void add_beat_sources(Roster& /*roster*/) {}

}  // namespace bedwatch::vitals

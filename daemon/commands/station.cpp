#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand station_command() { return {}; }

}  // namespace bedwatch::commands

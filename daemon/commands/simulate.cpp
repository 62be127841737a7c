#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand simulate_command() { return {}; }

}  // namespace bedwatch::commands

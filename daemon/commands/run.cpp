#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand run_command() { return {}; }

}  // namespace bedwatch::commands

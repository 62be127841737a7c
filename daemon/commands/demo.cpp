#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand demo_command() { return {}; }

}  // namespace bedwatch::commands

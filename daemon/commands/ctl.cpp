#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand ctl_command() { return {}; }

}  // namespace bedwatch::commands

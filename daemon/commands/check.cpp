#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand check_command() { return {}; }

}  // namespace bedwatch::commands

#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand export_command() { return {}; }

}  // namespace bedwatch::commands

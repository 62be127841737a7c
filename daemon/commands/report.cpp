#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand report_command() { return {}; }

}  // namespace bedwatch::commands

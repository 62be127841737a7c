#include "daemon/commands/subcommand.hpp"

namespace bedwatch::commands {

Subcommand replay_command() { return {}; }

}  // namespace bedwatch::commands

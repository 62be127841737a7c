#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch {

enum class CommandKind : std::uint8_t {
    acknowledge,
    pause,
    resume,  ///< ends a pause
    arm,
    standby,
    agitate,
    self_test,
    relearn,  ///< forgets what the sensors have learned of the sleeper
};
inline constexpr std::size_t command_kind_count = static_cast<std::size_t>(CommandKind::relearn) + 1;

/// No pause outlasts this, so a forgotten one cannot hide a night.
inline constexpr Seconds max_pause_s = 120;

struct Command {
    CommandKind kind = CommandKind::acknowledge;
    Seconds duration_s = max_pause_s;  ///< of a pause
};

struct CommandResult {
    bool accepted = false;
    std::string_view reason;  ///< why not; static text
};

/// The word used over MQTT and by `ctl`, such as `self-test`.
std::string_view name(CommandKind kind);
std::optional<CommandKind> parse_command_kind(std::string_view text);

}  // namespace bedwatch

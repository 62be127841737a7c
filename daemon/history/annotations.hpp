#pragma once

#include <string>

#include "pipeline/types/command.hpp"
#include "pipeline/types/status.hpp"

// The words of the annotations in our EDF+ files. Replay obeys the commands and the button.
namespace bedwatch::history {

inline constexpr std::string_view button_pressed = "button pressed";
inline constexpr std::string_view button_released = "button released";

/// Where an export joins stretches. Replay stands by between them, and so adds no alarms of its own.
inline constexpr std::string_view stretch_ends = "stored stretch ends";
inline constexpr std::string_view stretch_starts_armed = "stored stretch starts, armed";
inline constexpr std::string_view stretch_starts_in_standby = "stored stretch starts, in standby";

/// As in `alarm apnea start level 0`.
std::string annotation_for(const AlarmEvent& event);

/// As in `command pause 60`.
std::string annotation_for(const Command& command);

bool is_alarm_annotation(std::string_view text);
std::optional<Command> parse_command_annotation(std::string_view text);

}  // namespace bedwatch::history

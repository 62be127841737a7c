#include "daemon/history/annotations.hpp"

#include "hal/os/strings.hpp"

namespace bedwatch::history {
namespace {

constexpr std::string_view alarm_prefix = "alarm ";
constexpr std::string_view command_prefix = "command ";

}  // namespace

std::string annotation_for(const AlarmEvent& event) {
    return std::string(alarm_prefix) + std::string(name(event.alarm.kind)) + " " + std::string(name(event.change)) +
           " level " + std::to_string(event.alarm.level);
}

std::string annotation_for(const Command& command) {
    return std::string(command_prefix) + std::string(name(command.kind)) +
           (command.kind == CommandKind::pause ? " " + hal::short_number(command.duration_s) : "");
}

bool is_alarm_annotation(std::string_view text) { return text.starts_with(alarm_prefix); }

std::optional<Command> parse_command_annotation(std::string_view text) {
    if (text == stretch_ends || text == stretch_starts_in_standby) {
        return Command{CommandKind::standby};
    }
    if (text == stretch_starts_armed) {
        return Command{CommandKind::arm};
    }
    if (!text.starts_with(command_prefix)) {
        return std::nullopt;
    }
    text.remove_prefix(command_prefix.size());
    const std::string_view word = text.substr(0, text.find(' '));
    const auto kind = parse_command_kind(word);
    if (!kind) {
        return std::nullopt;
    }
    return Command{*kind, hal::parse_number(hal::trimmed(text.substr(word.size()))).value_or(max_pause_s)};
}

}  // namespace bedwatch::history

#include <algorithm>

#include "pipeline/types/command.hpp"
#include "pipeline/types/settings.hpp"
#include "pipeline/types/status.hpp"

namespace bedwatch {
namespace {

template <typename Enum, std::size_t Count>
std::string_view pick(Enum value, const std::string_view (&names)[Count]) {
    return names[static_cast<std::size_t>(value)];
}

template <typename Enum>
std::optional<Enum> find_by_name(std::string_view text, std::size_t count) {
    for (std::size_t index = 0; index < count; ++index) {
        if (name(static_cast<Enum>(index)) == text) {
            return static_cast<Enum>(index);
        }
    }
    return std::nullopt;
}

constexpr std::string_view state_names[]{"STANDBY", "STARTING", "OK", "ALERT0", "ALERT1", "ALERT2", "FAULT"};
constexpr std::string_view change_names[]{"start", "change", "acknowledge", "end"};
constexpr std::string_view health_names[]{"starting", "working", "no_data", "flat", "railed", "hum", "powered_off"};
constexpr std::string_view evidence_names[]{"airflow", "effort", "derived_respiration", "vibration", "pulse"};
constexpr std::string_view source_status_names[]{"absent",   "failed",    "rejected", "backup",
                                                 "obscured", "searching", "following"};
constexpr std::string_view posture_names[]{"supine", "prone", "left", "right", "upright"};
constexpr std::string_view profile_names[]{"infant", "child", "adult", "classic"};
constexpr std::string_view command_names[command_kind_count]{"acknowledge", "pause",   "resume",    "arm",
                                                             "standby",     "agitate", "self-test", "relearn"};

}  // namespace

std::string_view name(State state) { return pick(state, state_names); }
std::string_view name(AlarmChange change) { return pick(change, change_names); }
std::string_view name(Health health) { return pick(health, health_names); }
std::string_view name(Evidence evidence) { return pick(evidence, evidence_names); }
std::string_view name(SourceStatus status) { return pick(status, source_status_names); }
std::string_view name(Posture posture) { return pick(posture, posture_names); }
std::string_view name(Profile profile) { return pick(profile, profile_names); }
std::string_view name(CommandKind kind) { return pick(kind, command_names); }

std::optional<State> parse_state(std::string_view text) { return find_by_name<State>(text, std::size(state_names)); }

std::optional<CommandKind> parse_command_kind(std::string_view text) {
    return text == "self_test" ? CommandKind::self_test : find_by_name<CommandKind>(text, command_kind_count);
}

}  // namespace bedwatch

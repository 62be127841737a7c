#pragma once

#include "pipeline/types/outputs.hpp"
#include "pipeline/types/status.hpp"

namespace bedwatch::alarms {

/// What an active alarm does to the state and the outputs.
enum class Response : std::uint8_t {
    rouse,   ///< the ladder: agitation at every level, sound from level 1
    alert,   ///< light and sound, where agitation cannot help
    fault,   ///< the FAULT state and its sound
    chirp,   ///< an occasional chirp until acknowledged; the state is unchanged
    notice,  ///< listed only
};

/// What an alarm waits for, after its own delay.
enum class Wait : std::uint8_t {
    none,
    rate,  ///< `rate_delay_s`, which a value that is lost starts again: most are wrong just before they are lost
    fall,  ///< the same, but it runs on when the value is lost, as a falling heart or oxygen leaves the measurable
           ///< range
};

struct AlarmRule {
    AlarmKind kind;
    std::string_view name;
    std::string_view description;
    Response response;
    int level;        ///< unless its condition gives one
    Seconds delay_s;  ///< how long the condition must hold first
    Wait wait;
    Seconds linger_s;  ///< how long all must be seen to be well before it ends, so that it does not flutter
};

const AlarmRule& rule_for(AlarmKind kind);

/// True for alarms about the sleeper, as against the equipment.
inline bool is_physiological(AlarmKind kind) { return rule_for(kind).response <= Response::alert; }

/// Level 0 is agitation alone, so for an alarm that agitation cannot help it is a notice.
inline Response response_to(const Alarm& alarm) {
    const Response response = rule_for(alarm.kind).response;
    return response == Response::alert && alarm.level == 0 ? Response::notice : response;
}

/// True for an alarm that makes the state ALERT0, 1 or 2.
inline bool is_alert(const Alarm& alarm) { return response_to(alarm) <= Response::alert; }

}  // namespace bedwatch::alarms

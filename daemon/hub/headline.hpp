#pragma once

#include <string>

#include "pipeline/types/status.hpp"

namespace bedwatch::hub {

/// The state and the gravest active alarm, such as "ALERT2: Breathing has stopped".
inline std::string headline(const Status& status) {
    std::string text(name(status.state));
    for (const Alarm& alarm : status.alarms) {
        if (alarm.active) {
            return text.append(": ").append(describe(alarm.kind));
        }
    }
    return text;
}

}  // namespace bedwatch::hub

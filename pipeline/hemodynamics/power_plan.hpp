#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch {

/// A module drops a plan that is not sent again within this time, and powers everything.
inline constexpr Seconds plan_lifetime_s = 3;

/// When one sensor of the worn module is powered.
struct Duty {
    enum class Mode : std::uint8_t { on, window, off };  ///< from most power to least

    Mode mode = Mode::on;
    Seconds from = 0;  ///< of a window, after each beat of the trigger
    Seconds to = 0;
    bool operator==(const Duty&) const = default;
};

struct PowerPlan {
    Role trigger = Role::ecg;  ///< or the BCG; it is always powered
    Duty bcg;
    Duty ppg;  ///< all colours together
    bool operator==(const PowerPlan&) const = default;

    Duty duty_of(ChannelId channel) const {
        const Role role = channel.role;
        if (channel.number != 1) {
            return {};
        }
        if (role == Role::ppg || role == Role::ppg_red || role == Role::ppg_ir) {
            return ppg;
        }
        return role == Role::bcg ? bcg : Duty{};
    }
};

}  // namespace bedwatch

#pragma once

#include "daemon/hub/status_ledger.hpp"

namespace bedwatch::hub {

/// Long enough for a slow link; too short for a pause meant for one alarm to land on the next.
inline constexpr Seconds max_command_age_s = 10;

/// Decides whether a request may be obeyed.
class CommandGate {
public:
    /// `allowed` names those of the guarded commands that may pass.
    explicit CommandGate(const std::vector<std::string>& allowed) { allow(allowed); }
    void allow(const std::vector<std::string>& allowed);

    /// Every command that may pass.
    const std::vector<std::string_view>& open_commands() const { return open_; }

    /// Why not, as static text; empty to obey. An id that passes is remembered.
    std::string_view refusal(const Request& request, const StatusLedger& ledger, Seconds now, Seconds unix_time);

private:
    bool seen(const std::string& id) const;

    std::vector<std::string_view> open_;
    RingBuffer<std::string, 256> ids_;
};

}  // namespace bedwatch::hub

#pragma once

#include <map>
#include <optional>
#include <vector>

#include "daemon/station/push/incident.hpp"

namespace bedwatch::station {

/// One message to a phone, about every bed that is due.
struct Notice {
    std::vector<Telling> items;  ///< most pressing first
    Priority priority = Priority::low;
};

/// Decides what one destination is sent, and when. A retry says how things stand then, never what has gone stale.
class Pager {
public:
    /// A `daily_limit` of 0 is none.
    explicit Pager(Seconds repeat_s, int daily_limit = 0);

    void update(const std::vector<Notification>& notifications, Seconds now);

    /// Follow a notice with `delivered` or `failed` before any other call.
    std::optional<Notice> due(Seconds now);
    void delivered();
    /// `retry_after_s` is what the service asked for, or 0.
    void failed(Seconds retry_after_s, Seconds now);

    /// Something that is due is waiting for quota.
    bool rationing() const { return rationing_; }

private:
    Seconds repeat_s_;
    std::map<std::string, Incident> incidents_;
    Quota quota_;
    bool rationing_ = false;
    Need offered_need_ = Need::quiet;
    service::TokenBucket allowance_;
    Seconds offered_ = never;
    Seconds backoff_s_ = 0;
    Seconds not_before_ = never;
};

}  // namespace bedwatch::station

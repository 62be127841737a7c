#pragma once

#include <map>
#include <optional>
#include <vector>

#include "daemon/service/token_bucket.hpp"
#include "daemon/station/ward/notification.hpp"

namespace bedwatch::station {

/// ntfy's own scale.
enum class Priority : std::uint8_t { low = 2, high = 4, urgent = 5 };

/// One message to a phone, about every bed that is due.
struct Notice {
    struct Item {
        Notification notification;
        bool over = false;
    };
    std::vector<Item> items;  ///< most pressing first
    Priority priority = Priority::low;
};

/// Decides what one destination is sent, and when. A retry says how things stand then, never what has gone stale.
class Pager {
public:
    explicit Pager(Seconds repeat_s);

    void update(const std::vector<Notification>& notifications);

    /// Follow a notice with `delivered` or `failed` before any other call.
    std::optional<Notice> due(Seconds now);
    void delivered();
    /// `retry_after_s` is what the service asked for, or 0.
    void failed(Seconds retry_after_s, Seconds now);

private:
    struct Entry {
        Notification notification;
        bool over = false;
        int times_told = 0;
        Seconds told = never;
    };
    bool is_due(const Entry& entry, Seconds now) const;

    Seconds repeat_s_;
    std::map<std::string, Entry> entries_;
    service::TokenBucket allowance_;
    Seconds offered_ = never;
    Seconds backoff_s_ = 0;
    Seconds not_before_ = never;
};

}  // namespace bedwatch::station

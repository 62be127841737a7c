#include "daemon/mqtt/delivery_check.hpp"

#include <algorithm>

namespace bedwatch::mqtt {
namespace {

/// A status comes back each second, and a station's answer every other.
constexpr Seconds echo_window_s = 3;
/// Longer than a stalled link lasts before it is given up.
constexpr Seconds refused_after_s = 8;
/// Probes are about this far apart, so a longer gap was an outage.
constexpr Seconds max_answer_gap_s = 1.25;
/// An ACL is mended by hand, so asking more often gains nothing.
constexpr Seconds denied_retry_s = 5;
/// As many as wait for a broker that is away.
constexpr std::size_t max_undelivered = 1024;

}  // namespace

void DeliveryCheck::take_verdict(Queued message, bool accepted, Seconds now) {
    denied_at_ = accepted ? never : now;
    if (accepted) {
        awaiting_echo_.push_back({std::move(message), now});
    } else {
        keep(std::move(message));
    }
}

void DeliveryCheck::take_answer(Seconds now) {
    unechoed_s_ += std::min(now - answered_, max_answer_gap_s);
    answered_ = now;
    expire(now);
}

std::vector<std::uint64_t> DeliveryCheck::take_echo(Seconds now) {
    // The first echo after a silence says nothing of what was sent in it.
    const bool unbroken = unechoed_s_ <= echo_window_s;
    expire(unbroken ? now : -never);
    echoed_ = now;
    unechoed_s_ = 0;
    std::vector<std::uint64_t> receipts;
    for (; !awaiting_echo_.empty(); awaiting_echo_.pop_front()) {
        receipts.push_back(awaiting_echo_.front().message.message.receipt);
    }
    return receipts;
}

std::vector<Queued> DeliveryCheck::take_retries(std::size_t room, Seconds now) {
    std::vector<Queued> retries;
    if (now - echoed_ <= echo_window_s && now - denied_at_ >= denied_retry_s) {
        for (; retries.size() < room && !undelivered_.empty(); undelivered_.pop_front()) {
            retries.push_back(std::move(undelivered_.front()));
        }
    }
    return retries;
}

bool DeliveryCheck::refused() const { return denied_at_ != never || unechoed_s_ > refused_after_s; }

void DeliveryCheck::keep(Queued message) {
    const auto place = std::ranges::upper_bound(undelivered_, message.time, {}, &Queued::time);
    undelivered_.insert(place, std::move(message));
    if (undelivered_.size() > max_undelivered) {
        undelivered_.pop_front();
    }
}

void DeliveryCheck::expire(Seconds now) {
    for (; !awaiting_echo_.empty() && now - awaiting_echo_.front().time > echo_window_s; awaiting_echo_.pop_front()) {
        keep(std::move(awaiting_echo_.front().message));
    }
}

}  // namespace bedwatch::mqtt

#include "daemon/station/push/quota.hpp"

#include <array>

namespace bedwatch::station {
namespace {

/// Of 250: 40 quiet messages, 60 repeats, 50 for ALERT1, and 40 for FAULT and LOST. That leaves 60 for ALERT2.
constexpr std::array daily_shares{0.16, 0.24, 0.2, 0.16};
constexpr Seconds quota_day_s = 86'400;

}  // namespace

/// Half of a share at once and half over a day cannot exceed it, whenever the service's day begins.
Quota::Quota(int daily_limit) {
    for (const double share : daily_shares) {
        if (const double half = share * daily_limit / 2; half > 0) {
            shares_.emplace_back(half / quota_day_s, std::max(half, 1.0));
        }
    }
}

/// A need may also draw on the share of any lesser one. So no all-clear is sent while a new alarm could not be.
bool Quota::allows(Need need, Seconds now) const {
    if (shares_.empty() || need == Need::siren) {
        return true;
    }
    return std::any_of(shares_.begin(), shares_.begin() + static_cast<int>(need) + 1,
                       [&](const service::TokenBucket& share) { return share.has(now); });
}

void Quota::spend(Need need, Seconds now) {
    for (auto index = static_cast<std::size_t>(need); index < shares_.size(); --index) {
        if (shares_[index].take(now) || index == 0) {
            return;
        }
    }
}

}  // namespace bedwatch::station

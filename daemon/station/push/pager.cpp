#include "daemon/station/push/pager.hpp"

#include <algorithm>
#include <set>
#include <tuple>

namespace bedwatch::station {
namespace {

/// An ntfy server by default allows a burst of 60 and then one each 5 s. Half the burst is left to the rest of the
/// house.
constexpr double push_burst = 30;
constexpr double pushes_per_second = 0.2;
constexpr Seconds first_backoff_s = 1;
/// An alarm is still worth having this long after the network returns.
constexpr Seconds longest_backoff_s = 30;
/// A service that asks for more is tried again anyway.
constexpr Seconds longest_retry_after_s = 300;

}  // namespace

Pager::Pager(Seconds repeat_s, int daily_limit)
    : repeat_s_(repeat_s), quota_(daily_limit), allowance_(pushes_per_second, push_burst) {}

void Pager::update(const std::vector<Notification>& notifications, Seconds now) {
    std::set<std::string_view> present;
    for (const Notification& notification : notifications) {
        present.insert(notification.bed);
        incidents_.try_emplace(notification.bed, repeat_s_).first->second.update(notification, now);
    }
    for (auto& [bed, incident] : incidents_) {
        if (!present.contains(bed)) {
            incident.update_as_ok(now);
        }
    }
    std::erase_if(incidents_, [&](const auto& entry) { return entry.second.finished(now); });
}

std::optional<Notice> Pager::due(Seconds now) {
    if (now < not_before_ || !allowance_.has(now)) {
        return std::nullopt;
    }
    Notice notice;
    offered_need_ = Need::quiet;
    for (const auto& [bed, incident] : incidents_) {
        if (auto telling = incident.due(now)) {
            offered_need_ = std::max(offered_need_, telling->need);
            notice.items.push_back(std::move(*telling));
        }
    }
    rationing_ = !notice.items.empty() && !quota_.allows(offered_need_, now);
    if (notice.items.empty() || rationing_) {
        return std::nullopt;
    }
    // Among the urgent, a known ALERT2 must not be pushed off the screen by a ward of LOST beds.
    std::ranges::stable_sort(notice.items, std::greater(), [](const Telling& telling) {
        return std::tuple(telling.priority, !telling.over, telling.notification.state != "LOST", telling.need);
    });
    notice.priority = notice.items.front().priority;
    allowance_.take(now);
    offered_ = now;
    return notice;
}

void Pager::delivered() {
    backoff_s_ = 0;
    quota_.spend(offered_need_, offered_);
    for (auto& [bed, incident] : incidents_) {
        if (incident.due(offered_)) {
            incident.told(offered_);
        }
    }
}

void Pager::failed(Seconds retry_after_s, Seconds now) {
    backoff_s_ = std::clamp(backoff_s_ * 2, first_backoff_s, longest_backoff_s);
    not_before_ = now + std::max(backoff_s_, std::min(retry_after_s, longest_retry_after_s));
}

}  // namespace bedwatch::station

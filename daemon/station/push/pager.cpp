#include "daemon/station/push/pager.hpp"

#include <algorithm>
#include <set>

namespace bedwatch::station {
namespace {

/// An ntfy server by default allows a burst of 60 and then one each 5 s. Half the burst is left to the rest of the
/// house.
constexpr double push_burst = 30;
constexpr double pushes_per_second = 0.2;
/// Later repeats come this many times more slowly, lest one forgotten alarm use up a daily quota that the next needs.
constexpr int quick_repeats = 10;
constexpr double slow_repeat_factor = 10;
constexpr Seconds first_backoff_s = 1;
/// An alarm is still worth having this long after the network returns.
constexpr Seconds longest_backoff_s = 30;
/// A service that asks for more is tried again anyway.
constexpr Seconds longest_retry_after_s = 300;

bool is_pressing(const Notification& notification, bool over) {
    return notification.urgent && !notification.acknowledged && !over;
}

}  // namespace

Pager::Pager(Seconds repeat_s) : repeat_s_(repeat_s), allowance_(pushes_per_second, push_burst) {}

void Pager::update(const std::vector<Notification>& notifications) {
    std::set<std::string_view> present;
    for (const Notification& notification : notifications) {
        present.insert(notification.bed);
        Entry& entry = entries_[notification.bed];
        if (entry.over || entry.notification.episode != notification.episode) {
            entry = {};
        }
        entry.notification = notification;
    }
    for (auto& [bed, entry] : entries_) {
        entry.over = !present.contains(bed);
    }
}

bool Pager::is_due(const Entry& entry, Seconds now) const {
    if (entry.over || entry.times_told == 0) {
        return entry.over || !entry.notification.acknowledged;
    }
    const Seconds interval_s = repeat_s_ * (entry.times_told > quick_repeats ? slow_repeat_factor : 1);
    return is_pressing(entry.notification, entry.over) && now - entry.told >= interval_s;
}

std::optional<Notice> Pager::due(Seconds now) {
    const auto due_now = [&](const auto& pair) { return is_due(pair.second, now); };
    if (now < not_before_ || std::ranges::none_of(entries_, due_now) || !allowance_.take(now)) {
        return std::nullopt;
    }
    std::vector<std::pair<Priority, Notice::Item>> ranked;
    for (const auto& [bed, entry] : entries_) {
        if (is_due(entry, now)) {
            const bool all_clear = entry.over && (entry.times_told > 0 || entry.notification.acknowledged);
            const Priority lesser = all_clear ? Priority::low : Priority::high;
            ranked.push_back({is_pressing(entry.notification, entry.over) ? Priority::urgent : lesser,
                              {entry.notification, entry.over}});
        }
    }
    // Among the urgent, a known ALERT2 must not be pushed off the screen by a ward of LOST beds.
    std::ranges::stable_sort(ranked, std::greater(), [](const auto& entry) {
        return std::pair(entry.first, entry.second.notification.state != "LOST");
    });
    Notice notice{.priority = ranked.front().first};
    for (auto& [priority, item] : ranked) {
        notice.items.push_back(std::move(item));
    }
    offered_ = now;
    return notice;
}

void Pager::delivered() {
    backoff_s_ = 0;
    std::erase_if(entries_, [](const auto& entry) { return entry.second.over; });
    for (auto& [bed, entry] : entries_) {
        if (is_due(entry, offered_)) {
            ++entry.times_told;
            entry.told = offered_;
        }
    }
}

void Pager::failed(Seconds retry_after_s, Seconds now) {
    backoff_s_ = std::clamp(backoff_s_ * 2, first_backoff_s, longest_backoff_s);
    not_before_ = now + std::max(backoff_s_, std::min(retry_after_s, longest_retry_after_s));
}

}  // namespace bedwatch::station

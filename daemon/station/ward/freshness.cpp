#include "daemon/station/ward/freshness.hpp"

#include <algorithm>
#include <cmath>

namespace bedwatch::station {
namespace {

/// The shortest `lost_after_s`: a status older than this is no better than silence.
constexpr Seconds max_status_age_s = 5;
/// A slower answer may itself have waited in a queue. Also the time between pings.
constexpr Seconds ping_timeout_s = 2;
/// Boots before these are caught by their time.
constexpr std::size_t max_earlier_boots = 16;

}  // namespace

Freshness::Verdict Freshness::judge(const Stamp& stamp, Seconds wall) {
    if (latest_ && stamp.boot == latest_->boot && stamp.seq <= latest_->seq) {
        return Verdict::superseded;
    }
    if (stamp.time && std::abs(wall - *stamp.time - clock_offset_s_) > max_status_age_s) {
        return Verdict::doubtful;
    }
    const bool predates = latest_ && stamp.boot != latest_->boot && stamp.time && stamp.time < latest_->time;
    if (predates || std::ranges::count(earlier_boots_, stamp.boot) > 0) {
        return Verdict::rival;
    }
    adopt(stamp);
    return Verdict::fresh;
}

void Freshness::adopt(const Stamp& stamp) {
    if (latest_ && latest_->boot != stamp.boot) {
        std::erase(earlier_boots_, stamp.boot);
        earlier_boots_.push_back(latest_->boot);
        if (earlier_boots_.size() > max_earlier_boots) {
            earlier_boots_.erase(earlier_boots_.begin());
        }
    }
    latest_ = stamp;
}

bool Freshness::start_ping(const std::string& id, Seconds now) {
    if (now - pinged_ <= ping_timeout_s) {
        return false;
    }
    ping_id_ = id;
    pinged_ = now;
    return true;
}

void Freshness::take_reply(const Reply& reply, Moment moment) {
    if (ping_id_.empty() || reply.id != ping_id_ || moment.now - pinged_ > ping_timeout_s || !reply.stamp) {
        return;
    }
    ping_id_.clear();
    adopt(*reply.stamp);
    clock_offset_s_ = moment.wall - reply.stamp->time.value_or(moment.wall);
}

}  // namespace bedwatch::station

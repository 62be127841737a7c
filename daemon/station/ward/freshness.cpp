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
constexpr std::size_t max_boots = 16;

}  // namespace

Freshness::Verdict Freshness::judge(const Stamp& stamp, Seconds wall) {
    const Boot* known = find(stamp.boot);
    if (known != nullptr && stamp.seq <= known->latest.seq) {
        return Verdict::superseded;
    }
    const Seconds offset_s = known != nullptr ? known->clock_offset_s : clock_offset_s();
    const bool predates = known == nullptr && !boots_.empty() && stamp.time && stamp.time < latest()->time;
    if (predates || (stamp.time && std::abs(wall - *stamp.time - offset_s) > max_status_age_s)) {
        return Verdict::doubtful;
    }
    adopt({stamp, offset_s});
    return Verdict::fresh;
}

const Freshness::Boot* Freshness::find(const std::string& boot) const {
    const auto found = std::ranges::find_if(boots_, [&](const Boot& each) { return each.latest.boot == boot; });
    return found == boots_.end() ? nullptr : &*found;
}

void Freshness::adopt(Boot boot) {
    std::erase_if(boots_, [&](const Boot& each) { return each.latest.boot == boot.latest.boot; });
    boots_.push_back(std::move(boot));
    if (boots_.size() > max_boots) {
        boots_.erase(boots_.begin());
    }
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
    Boot boot{*reply.stamp, moment.wall - reply.stamp->time.value_or(moment.wall)};
    if (const Boot* known = find(boot.latest.boot)) {
        boot.latest.seq = std::max(boot.latest.seq, known->latest.seq);
    }
    adopt(std::move(boot));
}

}  // namespace bedwatch::station

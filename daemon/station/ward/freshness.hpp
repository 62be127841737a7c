#pragma once

#include <vector>

#include "daemon/station/ward/report.hpp"

namespace bedwatch::station {

/// Decides whether a status of one bed is news. It must come after the last one of its boot, and carry the time that
/// the hub's clock shows now. That clock is taken to be right until the hub, answering a ping, proves otherwise.
class Freshness {
public:
    enum class Verdict : std::uint8_t {
        fresh,
        superseded,  ///< a later one of the same boot has been seen
        doubtful,    ///< replayed, delayed or older than the last boot's, or else from a hub whose clock is wrong
    };

    Verdict judge(const Stamp& stamp, Seconds wall);

    /// True when a ping should be sent now, with `id`.
    bool start_ping(const std::string& id, Seconds now);

    /// Learns a hub's boot and clock, if this is a prompt answer to the last ping. Two hubs of one name both answer.
    void take_reply(const Reply& reply, Moment moment);

    /// Of the newest status that counted.
    const Stamp* latest() const { return boots_.empty() ? nullptr : &boots_.back().latest; }

    /// What to add to a time on the hub's clock to get ours.
    Seconds clock_offset_s() const { return boots_.empty() ? 0 : boots_.back().clock_offset_s; }

private:
    struct Boot {
        Stamp latest;
        Seconds clock_offset_s = 0;
    };
    const Boot* find(const std::string& boot) const;
    void adopt(Boot boot);

    std::vector<Boot> boots_;  ///< the one heard last is last
    std::string ping_id_;
    Seconds pinged_ = never;
};

}  // namespace bedwatch::station

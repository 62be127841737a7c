#pragma once

#include <vector>

#include "daemon/station/ward/report.hpp"

namespace bedwatch::station {

/// Decides whether a status of one hub is news. It must come after the last one, and carry the time that
/// the hub's clock shows now. That clock is taken to be right until the hub, answering a ping, proves otherwise.
class Freshness {
public:
    enum class Verdict : std::uint8_t {
        fresh,
        superseded,  ///< a later one of the same boot has been seen
        doubtful,    ///< replayed or delayed, or else from a hub whose clock is wrong
        rival,       ///< timely, but from an earlier boot: two hubs may share the name
    };

    Verdict judge(const Stamp& stamp, Seconds wall);

    /// True when a ping should be sent now, with `id`.
    bool start_ping(const std::string& id, Seconds now);

    /// Learns the hub's boot and clock, if this is a prompt answer to the last ping.
    void take_reply(const Reply& reply, Moment moment);

    /// Of the newest status that counted.
    const std::optional<Stamp>& latest() const { return latest_; }

    /// What to add to a time on the hub's clock to get ours.
    Seconds clock_offset_s() const { return clock_offset_s_; }

private:
    void adopt(const Stamp& stamp);

    std::optional<Stamp> latest_;
    std::vector<std::string> earlier_boots_;
    Seconds clock_offset_s_ = 0;
    std::string ping_id_;
    Seconds pinged_ = never;
};

}  // namespace bedwatch::station

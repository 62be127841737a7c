#pragma once

#include <deque>

#include "daemon/mqtt/exchange.hpp"

namespace bedwatch::mqtt {

/// Finds out whether the broker passes a client's messages on, and keeps the `assured` ones that it did not.
/// Under MQTT 3.1.1 a broker confirms even what its ACLs drop, so a confirmation alone proves nothing.
class DeliveryCheck {
public:
    /// The broker has confirmed an assured message, or has said that it refuses it.
    void take_verdict(Queued message, bool accepted, Seconds now);

    /// The broker has answered a probe. Silence is held against it only while it does.
    void take_answer(Seconds now);

    /// Something that the client sent has come back. Returns the receipts of the messages that this vouches for.
    std::vector<std::uint64_t> take_echo(Seconds now);

    /// At most `room` messages that are worth sending again now, oldest first.
    std::vector<Queued> take_retries(std::size_t room, Seconds now);

    bool refused() const;

private:
    struct Confirmed {
        Queued message;
        Seconds time = 0;
    };
    void keep(Queued message);
    void expire(Seconds now);

    std::deque<Confirmed> awaiting_echo_;
    std::deque<Queued> undelivered_;
    Seconds echoed_ = never;
    Seconds answered_ = never;
    Seconds unechoed_s_ = 0;
    Seconds denied_at_ = never;  ///< `never` again once one is accepted
};

}  // namespace bedwatch::mqtt

#pragma once

#include "daemon/mqtt/connection.hpp"
#include "daemon/mqtt/delivery_check.hpp"
#include "daemon/service/worker.hpp"

namespace bedwatch::mqtt {

/// The client's thread: one connection after another, and what may be sent on each.
class Session final : private Connection::Listener {
public:
    Session(Exchange& exchange, const service::Control& control);

    /// Returns when told to stop.
    void run();

private:
    struct Unconfirmed {
        Queued queued;
        int message_id = 0;
    };

    void try_each_family();
    void converse(Approach approach);
    bool await_acceptance(Connection& connection) const;
    void greet(Connection& connection);
    void part(Connection& connection);
    void probe(Connection& connection, Seconds now);
    void send_fresh(Connection& connection, Seconds now);
    void send_reliable(Connection& connection, Seconds now);
    void update_subscriptions(Connection& connection);
    void check_delivery(Seconds now);
    void choose_client_id();
    void report(const std::string& problem);
    void call(const std::function<void()>& callback);

    void received(const Incoming& message) override;
    void confirmed(int message_id, bool accepted) override;

    Exchange& exchange_;
    const service::Control& control_;
    Approach approach_;
    std::vector<std::string> subscriptions_;
    std::optional<Queued> next_live_;
    std::vector<Unconfirmed> unconfirmed_;
    DeliveryCheck delivery_;
    bool denial_logged_ = false;
    Seconds accepted_ = never;  ///< of the latest attempt
    std::optional<int> probe_id_;
    bool awaiting_answer_ = false;
    Seconds probed_ = never;
    Seconds answered_ = never;
};

}  // namespace bedwatch::mqtt

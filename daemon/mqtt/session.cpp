#include "daemon/mqtt/session.hpp"

#include <algorithm>
#include <utility>

#include "daemon/service/log.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::mqtt {
namespace {

/// Status is sent every second, so an older one has been replaced.
constexpr Seconds fresh_s = 1;
/// Well over a round trip on poor Wi-Fi, and no more than the station's shortest `lost_after_s`.
constexpr Seconds broker_patience_s = 5;
constexpr Seconds idle_probe_interval_s = 1;
/// No back-off: a monitor's link matters more than one attempt a second costs.
constexpr Seconds reconnect_interval_s = 1;
constexpr Seconds session_turn_s = 0.25;
constexpr Seconds parting_s = 1;
/// Two clients with one id push each other off the broker at each reconnection, well within this.
constexpr Seconds taken_over_within_s = 3;
/// Under Mosquitto's default window of 20.
constexpr std::size_t max_unconfirmed = 16;

}  // namespace

Session::Session(Exchange& exchange, const service::Control& control)
    : exchange_(exchange), control_(control), subscriptions_(exchange.options.subscriptions) {}

void Session::run() {
    while (!control_.stopping) {
        try {
            try_each_family();
        } catch (const OldProtocol& error) {
            approach_.mqtt5 = false;
            report(error.what());
        } catch (const ConnectionError& error) {
            report(error.what());
        }
        choose_client_id();
        const Seconds retry = hal::monotonic_now() + reconnect_interval_s;
        while (hal::monotonic_now() < retry && control_.rest(retry - hal::monotonic_now())) {
        }
    }
}

/// Under the spare id both clients stay connected, and can hear each other. A broker that will not have it gets the
/// first again.
void Session::choose_client_id() {
    const Seconds accepted = std::exchange(accepted_, never);
    if (accepted == never) {
        approach_.spare_id = false;
    } else if (hal::monotonic_now() - accepted < taken_over_within_s) {
        approach_.spare_id = !exchange_.options.spare_client_id.empty();
    }
}

void Session::try_each_family() {
    try {
        converse(approach_);
    } catch (const Unreachable& first) {
        try {
            converse({.ipv6 = !approach_.ipv6, .mqtt5 = approach_.mqtt5, .spare_id = approach_.spare_id});
        } catch (const Unreachable&) {
            throw ConnectionError(first.what());
        }
    }
}

void Session::converse(Approach approach) {
    Connection connection(exchange_.settings, exchange_.options, approach, *this);
    if (!await_acceptance(connection)) {
        return;
    }
    approach_ = approach;
    greet(connection);
    while (!control_.stopping) {
        const Seconds now = hal::monotonic_now();
        update_subscriptions(connection);
        check_delivery(now);
        send_fresh(connection, now);
        send_reliable(connection, now);
        probe(connection, now);
        connection.turn(control_.wakeup, session_turn_s);
    }
    part(connection);
}

bool Session::await_acceptance(Connection& connection) const {
    const Seconds deadline = hal::monotonic_now() + broker_patience_s;
    while (!connection.accepted() && !control_.stopping) {
        if (hal::monotonic_now() > deadline) {
            throw Unreachable("no answer");
        }
        connection.turn(control_.wakeup, session_turn_s);
    }
    return connection.accepted();
}

void Session::greet(Connection& connection) {
    probe_id_.reset();
    accepted_ = probed_ = hal::monotonic_now();
    answered_ = never;
    denial_logged_ = false;
    for (Unconfirmed& waiting : unconfirmed_) {
        waiting.message_id = 0;
    }
    for (const std::string& filter : subscriptions_) {
        connection.subscribe(filter);
    }
    if (!exchange_.options.availability_topic.empty()) {
        connection.publish(exchange_.options.availability_topic, "online", 1, true);
    }
    report("");
    call(exchange_.options.on_connect);
}

/// A clean disconnect cancels the will, so it waits until the broker has taken `offline`.
void Session::part(Connection& connection) {
    send_reliable(connection, hal::monotonic_now());
    if (!exchange_.options.availability_topic.empty()) {
        probe_id_ = connection.publish(exchange_.options.availability_topic, "offline", 1, true);
    }
    const Seconds deadline = hal::monotonic_now() + parting_s;
    while (probe_id_ || !unconfirmed_.empty()) {
        if (hal::monotonic_now() > deadline) {
            return;
        }
        connection.turn(control_.wakeup, session_turn_s);
    }
    connection.disconnect();
}

/// libmosquitto has no ping to call. Leaving a topic never joined is as good: every broker answers, whatever its ACLs.
void Session::probe(Connection& connection, Seconds now) {
    if (probe_id_) {
        if (now - probed_ > broker_patience_s) {
            throw ConnectionError("the broker has stopped answering");
        }
    } else if (std::exchange(awaiting_answer_, false) || next_live_ || now - probed_ >= idle_probe_interval_s) {
        probe_id_ = connection.unsubscribe("bedwatch/probe");
        probed_ = now;
    }
}

void Session::send_fresh(Connection& connection, Seconds now) {
    const bool flowing = !probe_id_ || now - probed_ < fresh_s;
    const auto send = [&](const Queued& queued) {
        if (flowing && now - queued.time < fresh_s && !connection.backed_up()) {
            connection.publish(queued.message.topic, queued.message.payload, 0, queued.message.retain);
        }
    };
    if (!next_live_) {
        next_live_ = exchange_.live.pop();
    }
    for (; next_live_ && next_live_->time <= answered_; next_live_ = exchange_.live.pop()) {
        send(*next_live_);
    }
    while (const auto queued = exchange_.stream.pop()) {
        send(*queued);
    }
}

/// These too wait for an answer, so that one held up by a frozen broker leaves as its late form.
void Session::send_reliable(Connection& connection, Seconds now) {
    while (unconfirmed_.size() < max_unconfirmed) {
        auto queued = exchange_.reliable.pop();
        if (!queued) {
            break;
        }
        unconfirmed_.push_back({std::move(*queued)});
    }
    for (Unconfirmed& waiting : unconfirmed_) {
        if (waiting.message_id != 0) {
            continue;
        }
        if (waiting.queued.time > answered_ && !control_.stopping) {
            awaiting_answer_ = true;
            break;
        }
        const Message& message = waiting.queued.message;
        const bool late = now - waiting.queued.time > fresh_s && !message.late_payload.empty();
        waiting.message_id =
            connection.publish(message.topic, late ? message.late_payload : message.payload, 1, message.retain);
    }
}

void Session::check_delivery(Seconds now) {
    if (exchange_.echoed.exchange(false)) {
        for (const std::uint64_t receipt : delivery_.take_echo(now)) {
            if (receipt != 0 && exchange_.options.on_delivered) {
                call([&] { exchange_.options.on_delivered(receipt); });
            }
        }
    }
    for (Queued& retry : delivery_.take_retries(max_unconfirmed - unconfirmed_.size(), now)) {
        unconfirmed_.push_back({std::move(retry)});
    }
    exchange_.refused = delivery_.refused();
}

void Session::update_subscriptions(Connection& connection) {
    auto wanted = exchange_.new_subscriptions.pop();
    if (!wanted) {
        return;
    }
    const std::vector<std::string> before = std::exchange(subscriptions_, std::move(*wanted));
    for (const std::string& filter : before) {
        if (std::ranges::count(subscriptions_, filter) == 0) {
            connection.unsubscribe(filter);
        }
    }
    for (const std::string& filter : subscriptions_) {
        if (std::ranges::count(before, filter) == 0) {
            connection.subscribe(filter);
        }
    }
}

void Session::report(const std::string& problem) {
    exchange_.connected = problem.empty();
    {
        const std::lock_guard lock(exchange_.problem_mutex);
        if (std::exchange(exchange_.problem, problem) == problem && !problem.empty()) {
            return;
        }
    }
    const config::MqttSettings& broker = exchange_.settings;
    call([&] {
        if (problem.empty()) {
            service::log_info("MQTT: connected to {}:{}", broker.host, broker.port);
        } else {
            service::log_warning("MQTT: no link to {}:{}, will keep trying: {}", broker.host, broker.port, problem);
        }
    });
}

void Session::call(const std::function<void()>& callback) {
    const std::lock_guard lock(exchange_.callback_mutex);
    if (!callback || exchange_.callbacks_ended) {
        return;
    }
    try {
        callback();
    } catch (const std::exception& error) {
        service::log_error("MQTT: a message was not handled: {}", error.what());
    }
}

void Session::received(const Incoming& message) {
    // After this process has stood still, what waits in the socket is old.
    if (exchange_.options.on_message && hal::monotonic_now() - probed_ <= broker_patience_s) {
        call([&] { exchange_.options.on_message(message); });
    }
}

void Session::confirmed(int message_id, bool accepted) {
    const Seconds now = hal::monotonic_now();
    if (!accepted && !std::exchange(denial_logged_, true)) {
        call([] {
            service::log_error(
                "MQTT: the broker does not let this user publish here: check its ACLs and the bed's name");
        });
    }
    if (probe_id_ == message_id) {
        probe_id_.reset();
        answered_ = now;
        delivery_.take_answer(now);
    }
    const auto found = std::ranges::find(unconfirmed_, message_id, &Unconfirmed::message_id);
    if (found == unconfirmed_.end()) {
        return;
    }
    if (found->queued.message.delivery == Delivery::assured) {
        delivery_.take_verdict(std::move(found->queued), accepted, now);
    }
    unconfirmed_.erase(found);
}

}  // namespace bedwatch::mqtt

#pragma once

#include <memory>
#include <string>

#include "daemon/service/worker.hpp"

namespace bedwatch::service {

/// Speaks to systemd from a thread of its own, since sd_notify can block. Does nothing outside a unit.
class Notifier {
public:
    Notifier();
    ~Notifier();
    Notifier(const Notifier&) = delete;
    Notifier& operator=(const Notifier&) = delete;

    void ready();

    /// The line that `systemctl status` shows.
    void status(const std::string& text);

    /// Call on every turn of the loop that must not hang; one thread only.
    void feed_watchdog(Seconds now);

private:
    struct Outbox;
    void send(std::string message);

    std::shared_ptr<Outbox> outbox_;
    std::unique_ptr<Worker> sender_;
    Seconds feed_interval_s_ = 0;
    Seconds fed_ = never;
};

}  // namespace bedwatch::service

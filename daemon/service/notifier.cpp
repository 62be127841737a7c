#include "daemon/service/notifier.hpp"

#include <systemd/sd-daemon.h>

#include <cstdlib>

#include "daemon/service/bounded_queue.hpp"

namespace bedwatch::service {
namespace {

/// Three feeds may be late before systemd steps in.
constexpr double feeds_per_watchdog_period = 4;

}  // namespace

struct Notifier::Outbox {
    BoundedQueue<std::string> messages{32};
};

Notifier::Notifier() : outbox_(std::make_shared<Outbox>()) {
    if (std::getenv("NOTIFY_SOCKET") == nullptr) {
        return;
    }
    if (std::uint64_t period_us = 0; sd_watchdog_enabled(0, &period_us) > 0) {
        feed_interval_s_ = static_cast<Seconds>(period_us) / 1e6 / feeds_per_watchdog_period;
    }
    sender_ = std::make_unique<Worker>("notify", [outbox = outbox_](const Control& control) {
        for (bool running = true; running;) {
            running = control.rest(60);
            while (const auto message = outbox->messages.pop()) {
                sd_notify(0, message->c_str());
            }
        }
    });
}

Notifier::~Notifier() { send("STOPPING=1"); }

void Notifier::ready() { send("READY=1"); }

void Notifier::status(const std::string& text) { send("STATUS=" + text); }

void Notifier::feed_watchdog(Seconds now) {
    if (feed_interval_s_ > 0 && now - fed_ >= feed_interval_s_) {
        fed_ = now;
        send("WATCHDOG=1");
    }
}

void Notifier::send(std::string message) {
    if (sender_) {
        outbox_->messages.push(std::move(message));
        sender_->wake();
    }
}

}  // namespace bedwatch::service

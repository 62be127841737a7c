#include "daemon/mqtt/client.hpp"

#include "daemon/mqtt/session.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::mqtt {

Client::Client(const config::MqttSettings& settings, ClientOptions options) : exchange_(std::make_shared<Exchange>()) {
    exchange_->settings = settings;
    exchange_->options = std::move(options);
    if (!settings.enabled) {
        exchange_->problem = "mqtt is off in the settings";
        return;
    }
    worker_ = std::make_unique<service::Worker>("mqtt", [exchange = exchange_](const service::Control& control) {
        // A callback may publish, which needs the worker in place.
        while (!exchange->constructed && control.rest(1)) {
        }
        Session(*exchange, control).run();
    });
    exchange_->constructed = true;
    worker_->wake();
}

Client::~Client() {
    const std::lock_guard lock(exchange_->callback_mutex);
    exchange_->callbacks_ended = true;
}

void Client::publish(Message message) {
    if (!worker_) {
        return;
    }
    auto& fresh = message.delivery == Delivery::live ? exchange_->live : exchange_->stream;
    auto& queue = message.delivery >= Delivery::reliable ? exchange_->reliable : fresh;
    queue.push({std::move(message), hal::monotonic_now()});
    if (connected()) {
        worker_->wake();
    }
}

void Client::set_subscriptions(std::vector<std::string> filters) {
    exchange_->new_subscriptions.push(std::move(filters));
    if (worker_) {
        worker_->wake();
    }
}

void Client::note_echo() { exchange_->echoed = true; }

bool Client::refused() const { return exchange_->refused; }

bool Client::connected() const { return exchange_->connected; }

std::string Client::problem() const {
    const std::lock_guard lock(exchange_->problem_mutex);
    return exchange_->problem;
}

}  // namespace bedwatch::mqtt

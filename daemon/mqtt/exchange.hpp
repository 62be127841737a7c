#pragma once

#include <atomic>

#include "daemon/mqtt/client.hpp"
#include "daemon/service/bounded_queue.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::mqtt {

struct Queued {
    Message message;
    Seconds time = 0;
};

/// What a client shares with its thread, which may outlive it in a hung resolver.
struct Exchange {
    config::MqttSettings settings;
    ClientOptions options;

    service::BoundedQueue<Queued> stream{256};
    service::BoundedQueue<Queued> live{256};
    service::BoundedQueue<Queued> reliable{1024};
    service::BoundedQueue<std::vector<std::string>> new_subscriptions{1};
    std::atomic<bool> constructed = false;
    std::atomic<bool> connected = false;
    std::atomic<bool> echoed = false;
    std::atomic<bool> refused = false;

    std::mutex problem_mutex;
    std::string problem;

    /// Held around each callback, so the client's destructor can wait for one under way.
    std::mutex callback_mutex;
    bool callbacks_ended = false;
};

}  // namespace bedwatch::mqtt

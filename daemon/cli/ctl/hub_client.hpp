#pragma once

#include "daemon/hub/request.hpp"
#include "daemon/mqtt/client.hpp"
#include "daemon/service/bounded_queue.hpp"
#include "daemon/service/json_value.hpp"
#include "daemon/service/wakeup.hpp"

namespace bedwatch::cli {

/// The other end of a hub's commands. Each call waits, and throws std::runtime_error when no answer comes.
class HubClient {
public:
    HubClient(const config::MqttSettings& settings, const std::string& bed, Seconds timeout_s);

    /// The next status that the hub sends.
    service::JsonValue status();

    /// Quotes a fresh status, so the command cannot be obeyed late, and returns the reply.
    service::JsonValue send(const hub::Request& request);

private:
    service::JsonValue await(const char* key, const std::string& value);

    std::string broker_;
    std::string bed_;
    Seconds timeout_s_;
    service::BoundedQueue<service::JsonValue> heard_{64};
    service::Wakeup arrival_;
    mqtt::Client client_;
};

}  // namespace bedwatch::cli

#pragma once

#include <memory>

#include "daemon/service/worker.hpp"
#include "daemon/station/hl7/messages.hpp"

namespace bedwatch::station {

/// Sends messages one at a time from a thread of its own, each until it is acknowledged. Alarms go before vitals.
class Hl7Sender {
public:
    explicit Hl7Sender(const config::Hl7Settings& settings);

    /// Neither waits.
    void send_alarm(Hl7Message message);
    void send_vitals(Hl7Message message);

    std::string problem() const;

private:
    class Shared;
    std::shared_ptr<Shared> shared_;
    service::Worker worker_;
};

}  // namespace bedwatch::station

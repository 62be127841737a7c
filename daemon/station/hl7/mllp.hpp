#pragma once

#include <string>

#include "daemon/service/curl_handle.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::station {

/// One TCP connection carrying framed HL7 messages. Every call blocks, and throws std::runtime_error on a fault
/// or at its deadline, after which the connection is of no more use.
class MllpConnection {
public:
    MllpConnection(const std::string& host, int port, Seconds timeout_s);

    void send(const std::string& message, Seconds deadline);
    std::string receive(Seconds deadline);

private:
    void await(CURLcode result, short events, Seconds deadline) const;

    service::CurlHandle handle_ = service::make_curl_handle();
    std::string received_;
};

}  // namespace bedwatch::station

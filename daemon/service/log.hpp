#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace bedwatch::service {

/// Text from outside, made unable to forge a line or steer a terminal.
std::string one_printable_line(std::string_view text);

/// While it lives, `spdlog::info` and its kin never block: lines are rate-limited, queued, and written by
/// their own thread, to the journal under systemd and to standard error otherwise.
class Log {
public:
    Log();
    ~Log();
    Log(const Log&) = delete;
    Log& operator=(const Log&) = delete;

private:
    class Sink;
    std::shared_ptr<Sink> sink_;
};

}  // namespace bedwatch::service

#pragma once

#include <csignal>

#include "pipeline/types/samples.hpp"

namespace bedwatch::service {

enum class Signal : std::uint8_t { none, stop, reload };

/// Turns SIGINT, SIGTERM and SIGHUP into values, and SIGPIPE and SIGXFSZ into failed writes. Construct it
/// before any thread, the log's included, since threads inherit the mask.
class Signals {
public:
    Signals();

    Signal wait(Seconds timeout_s) const;

private:
    sigset_t handled_{};
};

}  // namespace bedwatch::service

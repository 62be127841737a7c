#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch::service {

/// Wakes a sleeping thread without a lock. A signal given before the wait is not lost.
class Wakeup {
public:
    Wakeup();
    ~Wakeup();
    Wakeup(const Wakeup&) = delete;
    Wakeup& operator=(const Wakeup&) = delete;

    void signal() const;

    /// True when signalled; the signal is then used up.
    bool wait(Seconds timeout_s) const;

    /// Readable while signalled, for a thread that polls other things too.
    int descriptor() const { return descriptor_; }

private:
    int descriptor_;
};

}  // namespace bedwatch::service

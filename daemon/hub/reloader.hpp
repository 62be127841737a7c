#pragma once

#include "config/settings.hpp"
#include "daemon/service/bounded_queue.hpp"
#include "daemon/service/worker.hpp"

namespace bedwatch::hub {

/// Reads the settings again on a thread of its own, since the disk may be slow. A bad file is logged and ignored.
class Reloader {
public:
    Reloader(const config::Source& source, const config::Settings& running);

    void request() const { worker_.wake(); }

    /// The newest good settings, once.
    std::optional<config::Settings> take() { return loaded_->pop(); }

private:
    std::shared_ptr<service::BoundedQueue<config::Settings>> loaded_;
    service::Worker worker_;
};

}  // namespace bedwatch::hub

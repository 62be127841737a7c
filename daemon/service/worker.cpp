#include "daemon/service/worker.hpp"

#include <pthread.h>

#include "daemon/service/realtime.hpp"

namespace bedwatch::service {
namespace {

/// Enough for a last message to a slow broker; well inside systemd's patience.
constexpr Seconds worker_patience_s = 2;

}  // namespace

struct Worker::Shared {
    Control control;
    Wakeup finished;
};

Worker::Worker(const char* name, std::function<void(const Control&)> body, Priority priority)
    : shared_(std::make_shared<Shared>()), thread_([name, priority, shared = shared_, body = std::move(body)] {
          pthread_setname_np(pthread_self(), name);
          if (priority == Priority::ordinary) {
              leave_real_time();
          }
          body(shared->control);
          shared->finished.signal();
      }) {}

Worker::~Worker() {
    shared_->control.stopping = true;
    wake();
    if (shared_->finished.wait(worker_patience_s)) {
        thread_.join();
    } else {
        thread_.detach();
    }
}

void Worker::wake() const { shared_->control.wakeup.signal(); }

}  // namespace bedwatch::service

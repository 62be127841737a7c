#include "daemon/hub/checkpoint_store.hpp"

#include <filesystem>

#include "daemon/service/bounded_queue.hpp"
#include "daemon/service/log.hpp"
#include "hal/os/whole_file.hpp"

namespace bedwatch::hub {
namespace {

/// Enough for a slow card, and short beside the time that sensors take to find a sleeper.
constexpr Seconds checkpoint_wait_s = 1;

constexpr Seconds checkpoint_retry_s = 5;

}  // namespace

class CheckpointStore::Shared {
public:
    Shared(const std::filesystem::path& directory, CheckpointOwner owner)
        : path_(directory / "hub-state.json"), owner_(std::move(owner)) {}

    void run(const service::Control& control) {
        load();
        has_looked.signal();
        while (control.rest(checkpoint_retry_s)) {
            save_newest();
        }
        save_newest();
    }

    service::BoundedQueue<Checkpoint> loaded{1};
    service::BoundedQueue<Checkpoint> to_save{1};
    service::Wakeup has_looked;
    std::atomic<bool> fault = false;

private:
    void load() {
        try {
            std::error_code absent;
            if (!std::filesystem::exists(path_, absent)) {
                return;
            }
            if (const auto checkpoint = parse_checkpoint(owner_, hal::read_small_file(path_))) {
                // A disk that cannot be written has missed every arming since, so its standby is not believed.
                if (!checkpoint->armed) {
                    write(*checkpoint);
                }
                loaded.push(*checkpoint);
            }
        } catch (const std::exception& error) {
            service::log_error("cannot use {}: {}; starting armed", path_, error.what());
        }
    }

    void save_newest() {
        if (auto newer = to_save.pop()) {
            unsaved_ = newer;
        }
        if (!unsaved_) {
            return;
        }
        try {
            write(*unsaved_);
            unsaved_.reset();
            fault = false;
        } catch (const std::exception& error) {
            // A full disk can still forget, and no state is safer than an old one.
            std::error_code unwritable;
            std::filesystem::remove(path_, unwritable);
            if (!fault.exchange(true)) {
                service::log_error("cannot save the hub's state: {}", error.what());
            }
        }
    }

    void write(const Checkpoint& checkpoint) const {
        hal::replace_file(path_, checkpoint_text(owner_, checkpoint), hal::Readers::by_umask);
    }

    std::string path_;
    CheckpointOwner owner_;
    std::optional<Checkpoint> unsaved_;
};

CheckpointStore::CheckpointStore(const std::string& directory, const CheckpointOwner& owner)
    : shared_(std::make_shared<Shared>(directory, owner)) {
    if (!directory.empty()) {
        worker_.emplace("checkpoint", [shared = shared_](const service::Control& control) { shared->run(control); });
        shared_->has_looked.wait(checkpoint_wait_s);
    }
}

std::optional<Checkpoint> CheckpointStore::take_loaded() { return shared_->loaded.pop(); }

void CheckpointStore::keep(const Checkpoint& checkpoint) {
    if (kept_) {
        // The sizes change with every breath, and those from the last change of an alarm will do.
        kept_->breath_sizes = checkpoint.breath_sizes;
    }
    if (worker_ && kept_ != checkpoint) {
        kept_ = checkpoint;
        shared_->to_save.push(checkpoint);
        worker_->wake();
    }
}

bool CheckpointStore::fault() const { return shared_->fault; }

}  // namespace bedwatch::hub

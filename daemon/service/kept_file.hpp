#pragma once

#include <filesystem>
#include <optional>

#include "daemon/service/bounded_queue.hpp"
#include "daemon/service/log.hpp"
#include "daemon/service/worker.hpp"

namespace bedwatch::service {

/// Reads a small file once and keeps it up to date, from a thread of its own, so that no caller touches the disk.
/// `File` has a `Content`, a `name`, and a `load` and a `save` that throw on failure.
template <typename File>
class KeptFile {
public:
    using Content = typename File::Content;

    /// With an empty `directory`, nothing is kept. The file is made from its path and the `details`.
    KeptFile(const char* thread_name, const std::filesystem::path& directory, const auto&... details)
        : shared_(std::make_shared<Shared>(File{directory / File::name, details...})) {
        if (!directory.empty()) {
            worker_.emplace(thread_name, [shared = shared_](const Control& control) { shared->run(control); });
        }
    }

    void wait_for_load(Seconds longest_s) const {
        if (worker_) {
            shared_->has_looked.wait(longest_s);
        }
    }

    /// What the file held, once.
    std::optional<Content> take_loaded() { return shared_->loaded.pop(); }

    /// Saving is tried again until it works, or until there is something newer to save.
    void save(const Content& content) {
        if (worker_) {
            shared_->to_save.push(content);
            worker_->wake();
        }
    }

    /// The last load or save failed.
    bool fault() const { return shared_->fault; }

private:
    static constexpr Seconds retry_s = 5;

    struct Shared {
        explicit Shared(File kept) : file(std::move(kept)) {}

        void run(const Control& control) {
            load();
            has_looked.signal();
            while (control.rest(retry_s)) {
                save_newest();
            }
            save_newest();
        }

        void load() {
            try {
                if (const std::optional<Content> content = file.load()) {
                    loaded.push(*content);
                }
            } catch (const std::exception& error) {
                log_error("{}", error.what());
                fault = true;
            }
        }

        void save_newest() {
            if (auto newer = to_save.pop()) {
                unsaved = newer;
            }
            if (!unsaved) {
                return;
            }
            try {
                file.save(*unsaved);
                unsaved.reset();
                fault = false;
            } catch (const std::exception& error) {
                if (!fault.exchange(true)) {
                    log_error("cannot save {}: {}", File::name, error.what());
                }
            }
        }

        File file;
        std::optional<Content> unsaved;
        BoundedQueue<Content> loaded{1};
        BoundedQueue<Content> to_save{1};
        Wakeup has_looked;
        std::atomic<bool> fault = false;
    };

    std::shared_ptr<Shared> shared_;
    std::optional<Worker> worker_;
};

}  // namespace bedwatch::service

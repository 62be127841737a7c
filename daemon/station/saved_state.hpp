#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "daemon/service/worker.hpp"

namespace bedwatch::station {

/// What the station keeps across restarts. Without a usable directory it works on, and says so in `problem`.
class SavedState {
public:
    explicit SavedState(const std::filesystem::path& directory);

    /// As they were at the start.
    const std::vector<std::string>& beds() const { return beds_; }

    /// Never waits: the file is written from a thread of its own, and again until that works.
    void remember(std::vector<std::string> beds);

    /// Signs sign-in tickets. It is made on first use, and may wait on the disk.
    std::string secret() const;

    std::string problem() const;

private:
    struct Shared;
    std::shared_ptr<Shared> shared_;
    std::vector<std::string> beds_;
    service::Worker writer_;
};

}  // namespace bedwatch::station

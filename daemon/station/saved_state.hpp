#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "daemon/service/worker.hpp"
#include "daemon/station/ward/memory.hpp"

namespace bedwatch::station {

/// What the station keeps across restarts. Without a usable directory it works on, and says so in `problem`.
class SavedState {
public:
    explicit SavedState(const std::filesystem::path& directory);

    /// As it was at the start.
    const WardMemory& memory() const { return memory_; }

    /// Never waits: the files are written from a thread of its own, and again until that works.
    void remember(WardMemory memory);

    /// Signs sign-in tickets. It is made on first use, and may wait on the disk.
    std::string secret() const;

    std::string problem() const;

private:
    struct Shared;
    std::shared_ptr<Shared> shared_;
    WardMemory memory_;
    service::Worker writer_;
};

}  // namespace bedwatch::station

#pragma once

#include <string>

#include "daemon/hub/checkpoint_file.hpp"
#include "daemon/service/worker.hpp"

namespace bedwatch::hub {

/// Keeps the hub's state for its next run, from a thread of its own.
class CheckpointStore {
public:
    /// Waits a moment for the last run's, so that a hub with a working disk never shows another state first.
    /// With no directory, nothing is kept.
    CheckpointStore(const std::string& directory, const CheckpointOwner& owner);

    /// The last run's, once.
    std::optional<Checkpoint> take_loaded();

    /// Writes it if it matters; never waits.
    void keep(const Checkpoint& checkpoint);

    bool fault() const;

private:
    class Shared;
    std::shared_ptr<Shared> shared_;
    std::optional<service::Worker> worker_;
    std::optional<Checkpoint> kept_;
};

}  // namespace bedwatch::hub

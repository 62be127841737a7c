#pragma once

#include "daemon/hub/checkpoint_file.hpp"
#include "daemon/service/kept_file.hpp"

namespace bedwatch::hub {

/// Keeps the hub's state for its next run.
class CheckpointStore {
public:
    /// Waits a moment for the last run's, so that a hub with a working disk never shows another state first.
    /// With no directory, nothing is kept.
    CheckpointStore(const std::string& directory, const CheckpointOwner& owner);

    /// The last run's, once.
    std::optional<Checkpoint> take_loaded() { return file_.take_loaded(); }

    /// Writes it if it matters; never waits.
    void keep(const Checkpoint& checkpoint);

    bool fault() const { return file_.fault(); }

private:
    struct File {
        using Content = Checkpoint;
        static constexpr const char* name = "hub-state.json";
        std::optional<Checkpoint> load() const;
        void save(const Checkpoint& checkpoint) const;

        std::string path;
        CheckpointOwner owner;
    };

    service::KeptFile<File> file_;
    std::optional<Checkpoint> kept_;
};

}  // namespace bedwatch::hub

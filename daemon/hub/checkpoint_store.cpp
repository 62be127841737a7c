#include "daemon/hub/checkpoint_store.hpp"

#include "hal/os/whole_file.hpp"

namespace bedwatch::hub {
namespace {

/// Enough for a slow card, and short beside the time that sensors take to find a sleeper.
constexpr Seconds checkpoint_wait_s = 1;

}  // namespace

std::optional<Checkpoint> CheckpointStore::File::load() const {
    try {
        std::error_code absent;
        if (!std::filesystem::exists(path, absent)) {
            return std::nullopt;
        }
        const auto checkpoint = parse_checkpoint(owner, hal::read_small_file(path));
        // A disk that cannot be written has missed every arming since, so its standby is not believed.
        if (checkpoint && !checkpoint->armed) {
            save(*checkpoint);
        }
        return checkpoint;
    } catch (const std::exception& error) {
        service::log_error("cannot use {}: {}; starting armed", path, error.what());
        return std::nullopt;
    }
}

void CheckpointStore::File::save(const Checkpoint& checkpoint) const {
    try {
        hal::replace_file(path, checkpoint_text(owner, checkpoint), hal::Readers::by_umask);
    } catch (const std::exception&) {
        // A full disk can still forget, and no state is safer than an old one.
        std::error_code unwritable;
        std::filesystem::remove(path, unwritable);
        throw;
    }
}

CheckpointStore::CheckpointStore(const std::string& directory, const CheckpointOwner& owner)
    : file_("checkpoint", directory, owner) {
    file_.wait_for_load(checkpoint_wait_s);
}

void CheckpointStore::keep(const Checkpoint& checkpoint) {
    if (kept_) {
        // The sizes change with every breath, and those from the last change of an alarm will do.
        kept_->breath_sizes = checkpoint.breath_sizes;
        kept_->noise_floors = checkpoint.noise_floors;
        if (kept_->still_energies.size() == checkpoint.still_energies.size()) {
            kept_->still_energies = checkpoint.still_energies;
        }
    }
    if (kept_ != checkpoint) {
        kept_ = checkpoint;
        file_.save(checkpoint);
    }
}

}  // namespace bedwatch::hub

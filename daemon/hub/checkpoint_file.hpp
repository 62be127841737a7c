#pragma once

#include <string>

#include "pipeline/types/checkpoint.hpp"

// The text of `hub-state.json`, which docs/history.md describes.
namespace bedwatch::hub {

/// The alarms of another bed, or of sensors that are no longer fitted, could never end.
struct CheckpointOwner {
    std::string bed;
    std::string channels;  ///< their names, with spaces between
};

std::string checkpoint_text(const CheckpointOwner& owner, const Checkpoint& checkpoint);

/// Empty for the file of another owner. Throws std::runtime_error for text that is not such a file.
std::optional<Checkpoint> parse_checkpoint(const CheckpointOwner& owner, std::string_view text);

}  // namespace bedwatch::hub

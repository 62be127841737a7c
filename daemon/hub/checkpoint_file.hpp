#pragma once

#include <string>

#include "pipeline/types/checkpoint.hpp"

// The text of `hub-state.json`, which docs/history.md describes.
namespace bedwatch::hub {

std::string checkpoint_text(const std::string& bed, const Checkpoint& checkpoint);

/// Empty for the file of another bed. Throws std::runtime_error for text that is not such a file.
std::optional<Checkpoint> parse_checkpoint(const std::string& bed, std::string_view text);

}  // namespace bedwatch::hub

#pragma once

#include <string>
#include <vector>

#include "hal/os/file.hpp"
#include "hal/recording/recording.hpp"

namespace bedwatch::hal {

/// A channel as its file describes it.
struct Column {
    std::string label;
    std::string unit;
    double rate_hz = 0;
    std::optional<Role> assumed_role = std::nullopt;  ///< for a lone channel without a label
    bool holds_samples = true;                        ///< false for times and annotations
};

/// The role that a label such as `Thorax` or `EKG II` usually stands for.
std::optional<Role> usual_role(std::string_view label);

/// Reads `LABEL=role` or `LABEL=none`. Throws std::invalid_argument.
LabelRole parse_label_role(std::string_view text);

/// Gives roles by the map, then by the labels. Fails, listing the columns, if none gets one.
Selection select_channels(const std::vector<Column>& columns, const std::vector<LabelRole>& map, const File& file);

}  // namespace bedwatch::hal

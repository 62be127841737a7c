#pragma once

#include <string>
#include <vector>

#include "config/panel_settings.hpp"
#include "pipeline/types/outputs.hpp"

namespace bedwatch::service {

struct OutputLine {
    std::string job;  ///< its key under `outputs`
    hal::LineSettings settings;
    bool Outputs::*follows = nullptr;
};

/// The most urgent first.
std::vector<OutputLine> output_lines(const config::PanelSettings& settings);

/// Under systemd, writes the lines into the unit's runtime directory. They can then be turned off
/// after a crash, whatever has become of the settings file.
void note_output_lines(const std::vector<OutputLine>& lines);

/// Empty when there is no note.
std::optional<std::vector<OutputLine>> noted_output_lines();

/// Drives each line inactive, and returns what went wrong.
std::vector<std::string> turn_off(const std::vector<OutputLine>& lines);

}  // namespace bedwatch::service

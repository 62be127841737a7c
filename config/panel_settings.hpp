#pragma once

#include <optional>
#include <vector>

#include "hal/alsa/alsa_settings.hpp"
#include "hal/gpio/line_settings.hpp"

namespace bedwatch::config {

class Section;
class Value;

struct AgitatorSettings {
    hal::LineSettings line;
    Seconds max_on_s = 5;  ///< well over a burst, and too short for a motor to grow hot
    bool operator==(const AgitatorSettings&) const = default;
};

/// The `outputs` and `inputs` of a hub or a station. Each is optional.
struct PanelSettings {
    std::optional<AgitatorSettings> agitator;
    std::vector<hal::LineSettings> sirens;
    std::vector<hal::LineSettings> alarm_lights;
    std::vector<hal::LineSettings> ok_lights;
    std::vector<hal::LineSettings> alive_lines;
    std::optional<hal::SpeakerSettings> speaker;
    std::optional<hal::LineSettings> pressure_switch;
    std::optional<hal::LineSettings> button;
    bool operator==(const PanelSettings&) const = default;
};

/// A station has no agitator and no pressure switch.
enum class PanelKind : std::uint8_t { hub, station };

/// Reads the keys `outputs` and `inputs` of `parent`.
void read_panel_settings(Section& parent, PanelSettings& settings, PanelKind kind);

/// Reads `line`, `chip`, `active_low` and `bias` over what `line` already holds.
void read_input_line(Section& section, hal::LineSettings& line);

/// Refuses, at `value`, a line that no chip could have.
void check_line(const Value& value, const hal::LineSettings& line);

}  // namespace bedwatch::config

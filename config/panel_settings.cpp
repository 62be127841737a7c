#include "config/panel_settings.hpp"

#include <algorithm>

#include "config/section.hpp"
#include "hal/gpio/gpio_line.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::config {
namespace {

/// A siren in every room of a house.
constexpr std::size_t max_lines_per_output = 8;

void read_line_keys(Section& section, hal::LineSettings& line) {
    line.line = section.require("line").text();
    section.read("chip", line.chip);
    section.read("active_low", line.active_low);
}

/// Hands out each line once.
class LineReader {
public:
    /// A line's name alone, or a map that `read` reads.
    void read(const Value& value, hal::LineSettings& line, const std::function<void(Section&)>& read) {
        if (value.is_map()) {
            value.section(read);
        } else {
            line.line = value.text();
        }
        check_line(value, line);
        const std::string key = hal::lowered(hal::describe(line));
        if (std::ranges::count(taken_, key) > 0) {
            value.fail("the line " + hal::describe(line) + " is already in use; expected one line for each job");
        }
        taken_.push_back(key);
    }

    void outputs(Section& section, std::string_view key, std::vector<hal::LineSettings>& lines) {
        if (const auto value = section.find(key); value && !value->is_off()) {
            for (const Value& item : value->list(max_lines_per_output)) {
                hal::LineSettings& line = lines.emplace_back();
                read(item, line, [&](Section& keys) { read_line_keys(keys, line); });
            }
        }
    }

    void agitator(Section& section, std::optional<AgitatorSettings>& agitator) {
        if (const auto value = section.find("agitator"); value && !value->is_off()) {
            AgitatorSettings& settings = agitator.emplace();
            read(*value, settings.line, [&](Section& keys) {
                read_line_keys(keys, settings.line);
                keys.read("max_on_s", settings.max_on_s, 0.2, 10);
            });
        }
    }

    /// A plain switch to ground needs no other part.
    void input(Section& section, std::string_view key, std::optional<hal::LineSettings>& input) {
        if (const auto value = section.find(key); value && !value->is_off()) {
            hal::LineSettings& line = input.emplace(hal::LineSettings{.active_low = true, .bias = hal::Bias::pull_up});
            read(*value, line, [&](Section& keys) { read_input_line(keys, line); });
        }
    }

private:
    std::vector<std::string> taken_;
};

void read_speaker(Section& outputs, std::optional<hal::SpeakerSettings>& speaker) {
    const auto value = outputs.find("speaker");
    if (!value || value->is_off()) {
        return;
    }
    hal::SpeakerSettings& settings = speaker.emplace();
    if (!value->is_map()) {
        settings.device = value->text();
        return;
    }
    value->section([&](Section& keys) {
        settings.device = keys.require("device").text();
        keys.read("volume", settings.volume, 0.05, 1);
    });
}

}  // namespace

void check_line(const Value& value, const hal::LineSettings& line) {
    if (line.line.empty() || (line.line + line.chip).find_first_of("\t\n") != std::string::npos) {
        value.fail("expected a line's name, such as GPIO18");
    }
    if (line.chip.empty() && hal::line_offset(line.line)) {
        value.fail("expected a line's name, such as GPIO" + line.line + "; a number needs `chip` as well");
    }
}

void read_input_line(Section& section, hal::LineSettings& line) {
    read_line_keys(section, line);
    if (const auto bias = section.find("bias")) {
        line.bias = bias->choice<hal::Bias>({{"pull_up", hal::Bias::pull_up},
                                             {"pull_down", hal::Bias::pull_down},
                                             {"none", hal::Bias::none},
                                             {"as_is", hal::Bias::as_is}});
    } else if (line.bias != hal::Bias::as_is) {
        line.bias = line.active_low ? hal::Bias::pull_up : hal::Bias::pull_down;
    }
}

void read_panel_settings(Section& parent, PanelSettings& settings, PanelKind kind) {
    LineReader lines;
    parent.section("outputs", [&](Section& outputs) {
        if (kind == PanelKind::hub) {
            lines.agitator(outputs, settings.agitator);
        }
        lines.outputs(outputs, "siren", settings.sirens);
        lines.outputs(outputs, "alarm_light", settings.alarm_lights);
        lines.outputs(outputs, "ok_light", settings.ok_lights);
        lines.outputs(outputs, "alive", settings.alive_lines);
        read_speaker(outputs, settings.speaker);
    });
    parent.section("inputs", [&](Section& inputs) {
        if (kind == PanelKind::hub) {
            lines.input(inputs, "pressure_switch", settings.pressure_switch);
        }
        lines.input(inputs, "button", settings.button);
    });
}

}  // namespace bedwatch::config

#include "daemon/service/panel/output_lines.hpp"

#include <cstdlib>
#include <fstream>

#include "hal/gpio/gpio_line.hpp"
#include "hal/sensor.hpp"

namespace bedwatch::service {
namespace {

std::string note_path() {
    const char* directory = std::getenv("RUNTIME_DIRECTORY");
    return directory != nullptr ? std::string(directory) + "/output-lines" : "";
}

}  // namespace

std::vector<OutputLine> output_lines(const config::PanelSettings& settings) {
    std::vector<OutputLine> lines;
    const auto add = [&](const char* job, const std::vector<hal::LineSettings>& group, bool Outputs::*follows) {
        for (const hal::LineSettings& line : group) {
            lines.push_back({job, line, follows});
        }
    };
    if (settings.agitator) {
        add("agitator", {settings.agitator->line}, &Outputs::agitator);
    }
    add("siren", settings.sirens, &Outputs::siren);
    add("alarm_light", settings.alarm_lights, &Outputs::alarm_light);
    add("ok_light", settings.ok_lights, &Outputs::ok_light);
    add("alive", settings.alive_lines, &Outputs::alive);
    return lines;
}

void note_output_lines(const std::vector<OutputLine>& lines) {
    // Where the note cannot be written, the settings file stands in for it.
    std::ofstream note(note_path());
    for (const OutputLine& line : lines) {
        note << line.job << '\t' << line.settings.line << '\t' << line.settings.chip << '\t'
             << (line.settings.active_low ? "low" : "high") << '\n';
    }
}

std::optional<std::vector<OutputLine>> noted_output_lines() {
    std::ifstream note(note_path());
    if (!note) {
        return std::nullopt;
    }
    std::vector<OutputLine> lines;
    OutputLine line;
    std::string active;
    while (std::getline(note, line.job, '\t') && std::getline(note, line.settings.line, '\t') &&
           std::getline(note, line.settings.chip, '\t') && std::getline(note, active)) {
        line.settings.active_low = active == "low";
        lines.push_back(line);
    }
    return lines;
}

std::vector<std::string> turn_off(const std::vector<OutputLine>& lines) {
    std::vector<std::string> problems;
    for (const OutputLine& line : lines) {
        try {
            hal::GpioLine(line.settings, hal::Direction::output).set(false);
        } catch (const hal::DeviceError& error) {
            problems.push_back(line.job + ": " + error.what());
        }
    }
    return problems;
}

}  // namespace bedwatch::service

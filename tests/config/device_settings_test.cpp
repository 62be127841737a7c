#include <doctest/doctest.h>

#include "config/settings.hpp"

using namespace bedwatch;

namespace {

config::DeviceSettings devices_of(const std::string& yaml) { return config::parse(yaml).devices; }

void check_refused(const std::string& yaml, const char* cause) {
    INFO(yaml);
    CHECK_THROWS_WITH_AS(devices_of(yaml), doctest::Contains(cause), config::Error);
}

}  // namespace

TEST_CASE("the shipped settings are valid, keep history and drive nothing") {
    const auto settings =
        config::load({.path = BEDWATCH_SOURCE_DIR "/config/bedwatch.yaml"}, config::Fallback::installed_file);
    CHECK(settings.storage.dir == "/var/lib/bedwatch");
    CHECK(settings.devices.sensors.empty());
    CHECK(settings.devices.panel == config::PanelSettings{});
}

TEST_CASE("each type of sensor is read with its defaults") {
    const auto sensors = devices_of(R"(sensors:
  - {type: spi_adc, chip: MCP3008, channels: {mat: 0, mat2: 7}}
  - {type: alsa, device: "plughw:CARD=Device", channels: {sound: 1}, name: microphone}
  - {type: iio, device: hdc100x, channels: {temperature: temp, airway: humidityrelative}}
  - {type: recording, path: night.edf, map: {Piezo: mat3, EEG: none}})")
                             .sensors;
    REQUIRE(sensors.size() == 4);
    CHECK(std::get<hal::SpiAdcSettings>(sensors[0].device) ==
          hal::SpiAdcSettings{{.chip = hal::AdcChip::mcp3008}, 250, {{{Role::mat, 1}, 0}, {{Role::mat, 2}, 7}}});
    CHECK(sensors[0].name == "spi_adc /dev/spidev0.0");
    CHECK(sensors[1].name == "microphone");
    CHECK(std::get<hal::IioSettings>(sensors[2].device).rate_hz == 10);
    CHECK(std::get<hal::RecordingSettings>(sensors[3].device).map ==
          std::vector<hal::LabelRole>{{"Piezo", ChannelId{Role::mat, 3}}, {"EEG", std::nullopt}});
}

TEST_CASE("a sensor that could mislead is refused") {
    check_refused("sensors: [{type: spi_adc, channels: {mat: 0}}]", "chip");
    check_refused("sensors: [{type: spi_adc, chip: mcp3208, channels: {mat: 8}}]", "7");
    check_refused("sensors: [{type: spi_adc, chip: mcp3208, channels: {mat: 0, ecg: 0}}]", "already reads this input");
    check_refused("sensors: [{type: spi_adc, chip: mcp3208, channels: {sound: 0}}]", "cannot give sound");
    check_refused("sensors: [{type: spi_adc, chip: mcp3208, channels: {}}]", "at least one role");
    check_refused("sensors: [{type: alsa, device: x, channels: {matt: 0}}]", "expected a role");
    check_refused("sensors: [{type: simulated}, {type: alsa, device: x, channels: {mat: 0}}]", "mat2");
    check_refused("sensors: [{type: wireless, channels: {ecg: 250}}, {type: wireless, channels: {ppg: 100}}]",
                  "two wireless sensors");
}

TEST_CASE("an output is a name, a map or a list") {
    const auto panel = devices_of(R"(outputs:
  agitator: {line: GPIO18, max_on_s: 2}
  siren: [GPIO23, {line: 3, chip: pcf8574, active_low: yes}]
  alive: off
  speaker: "plughw:CARD=Headphones")")
                           .panel;
    CHECK(panel.agitator == config::AgitatorSettings{{"GPIO18"}, 2});
    CHECK(panel.sirens == std::vector<hal::LineSettings>{{"GPIO23"}, {"3", "pcf8574", true}});
    CHECK(panel.alive_lines.empty());
    CHECK(panel.speaker == hal::SpeakerSettings{"plughw:CARD=Headphones", 1});
}

TEST_CASE("an input is pulled away from its active level") {
    const auto panel = devices_of("inputs: {button: GPIO6, pressure_switch: {line: GPIO5, active_low: no}}").panel;
    CHECK(panel.button == hal::LineSettings{"GPIO6", "", true, hal::Bias::pull_up});
    CHECK(panel.pressure_switch == hal::LineSettings{"GPIO5", "", false, hal::Bias::pull_down});
}

TEST_CASE("a line that is unclear or used twice is refused") {
    check_refused("outputs: {siren: 23}", "GPIO23");
    check_refused("outputs: {siren: GPIO23}\ninputs: {button: gpio23}", "already in use");
    check_refused("outputs: {agitator: {line: GPIO18, max_on_s: 600}}", "max_on_s");
    check_refused("outputs: {speaker: {device: x, volume: 0}}", "volume");
    check_refused("station: {outputs: {agitator: GPIO18}}", "agitator");
}

TEST_CASE("power comes from a supply, a line or the ADC") {
    CHECK(devices_of("power: {mains: {supply: AC}, battery: {line: GPIO26, active_low: true}}").power ==
          hal::PowerSettings{hal::SupplyProbe{"AC"}, hal::LineSettings{"GPIO26", "", true}});
    const std::string adc = "power: {battery: {adc: {chip: mcp3208, channel: 7, full_scale_v: 6.6, empty_v: 3.3, ";
    CHECK(devices_of(adc + "full_v: 4.2}}}").power.battery == hal::PowerProbe{hal::VoltageProbe{{}, 7, 6.6, 3.3, 4.2}});
    check_refused(adc + "full_v: 3}}}", "full_v");
    check_refused("power: {mains: {supply: AC, line: GPIO16}}", "exactly one");
}

#include "config/device_settings.hpp"

#include "config/sensor_section.hpp"

namespace bedwatch::config {
namespace {

/// Above any battery or supply that a hub runs from.
constexpr double max_probe_v = 60;

enum class Measured : std::uint8_t { mains, battery };

hal::VoltageProbe read_voltage_probe(Section& keys, Measured measured) {
    hal::VoltageProbe probe{.device = read_adc_device(keys)};
    probe.input = keys.require("channel").integer(0, hal::adc_input_count - 1);
    probe.full_scale_v = keys.require("full_scale_v").number(1, max_probe_v);
    if (measured == Measured::mains) {
        probe.low_v = keys.require("above_v").number(0.1, probe.full_scale_v);
    } else {
        probe.low_v = keys.require("empty_v").number(0, probe.full_scale_v - 0.1);
        probe.high_v = keys.require("full_v").number(probe.low_v + 0.1, probe.full_scale_v);
    }
    return probe;
}

void read_power_probe(Section& power, Measured measured, std::optional<hal::PowerProbe>& probe) {
    const auto value = power.find(measured == Measured::mains ? "mains" : "battery");
    if (!value || value->is_off()) {
        return;
    }
    value->section([&](Section& keys) {
        const auto supply = keys.find("supply");
        const auto line = keys.find("line");
        const auto adc = keys.find("adc");
        if (int{supply.has_value()} + int{line.has_value()} + int{adc.has_value()} != 1) {
            keys.fail("expected exactly one of supply, line and adc");
        }
        if (supply) {
            probe = hal::SupplyProbe{supply->text()};
        } else if (line) {
            hal::LineSettings settings;
            read_input_line(keys, settings);
            check_line(*line, settings);
            probe = settings;
        } else {
            adc->section([&](Section& adc_keys) { probe = read_voltage_probe(adc_keys, measured); });
        }
    });
}

}  // namespace

void read_device_settings(Section& root, DeviceSettings& settings, Profile profile) {
    if (const auto sensors = root.find("sensors")) {
        settings.sensors = read_sensors(*sensors, profile);
    }
    read_panel_settings(root, settings.panel, PanelKind::hub);
    root.section("power", [&](Section& power) {
        read_power_probe(power, Measured::mains, settings.power.mains);
        read_power_probe(power, Measured::battery, settings.power.battery);
    });
}

}  // namespace bedwatch::config

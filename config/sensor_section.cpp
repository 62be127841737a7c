#include "config/sensor_section.hpp"

#include <algorithm>

#include "config/simulation_section.hpp"
#include "config/worn_section.hpp"

namespace bedwatch::config {
namespace {

/// Twice a hub with two ADCs, two microphones and every IIO sensor.
constexpr std::size_t max_sensors = 16;
/// More than the largest USB interface that fits beside a bed.
constexpr int max_card_channels = 32;
/// As many labels as a sleep laboratory's file holds.
constexpr std::size_t max_mapped_labels = 256;

enum class SensorType : std::uint8_t { spi_adc, alsa, iio, recording, simulated, wireless };

ChannelId sensor_channel_id(const Value& value, const std::string& text) {
    const auto id = parse_channel_id(text);
    if (!id) {
        value.fail("expected a role such as mat, mat2, chamber, sound or ecg, not '" + text + "'");
    }
    return *id;
}

/// Reads `channels`, a map from roles to the device's inputs.
template <typename Input, typename ReadInput>
std::vector<Input> read_inputs(Section& keys, std::size_t max_inputs, std::initializer_list<Role> roles,
                               const ReadInput& read_input) {
    const Value channels = keys.require("channels");
    std::vector<Input> inputs;
    for (const auto& [role, value] : channels.entries(max_inputs)) {
        const Input input{sensor_channel_id(value, role), read_input(value)};
        if (std::ranges::count(roles, input.id.role) == 0) {
            std::string names;
            for (const Role known : roles) {
                names += (names.empty() ? "" : ", ") + std::string(name(known));
            }
            value.fail("this type of sensor cannot give " + name(input.id) + "; expected one of " + names);
        }
        if (std::ranges::count(inputs, input.input, &Input::input) > 0) {
            value.fail("another role already reads this input; expected one input for each role");
        }
        inputs.push_back(input);
    }
    if (inputs.empty()) {
        channels.fail("expected at least one role and its input, as in {mat: 0}");
    }
    return inputs;
}

hal::SpiAdcSettings read_spi_adc(Section& keys) {
    using enum Role;
    hal::SpiAdcSettings settings{.device = read_adc_device(keys)};
    keys.read("rate_hz", settings.rate_hz, 50, 1000);
    settings.inputs = read_inputs<hal::AdcInput>(
        keys, hal::adc_input_count,
        {mat, chamber, airway, airway_short, effort, ecg, bcg, ppg, ppg_red, ppg_ir, presence},
        [](const Value& value) { return value.integer(0, hal::adc_input_count - 1); });
    return settings;
}

hal::CaptureSettings read_capture(Section& keys) {
    using enum Role;
    hal::CaptureSettings settings{.device = keys.require("device").text()};
    keys.read("rate_hz", settings.rate_hz, 8000, static_cast<int>(max_sample_rate_hz));
    settings.inputs =
        read_inputs<hal::CaptureInput>(keys, max_card_channels, {sound, chamber, mat, airway, effort, ecg, bcg, ppg},
                                       [](const Value& value) { return value.integer(0, max_card_channels - 1); });
    return settings;
}

double usual_iio_rate_hz(Role role) {
    switch (role) {
        case Role::temperature:
            return 1;
        case Role::airway:
        case Role::airway_short:
            return 10;
        case Role::accel_x:
        case Role::accel_y:
        case Role::accel_z:
            return 50;
        default:
            return 100;  // fixed by the kernel's MAX30102 driver
    }
}

hal::IioSettings read_iio(Section& keys) {
    using enum Role;
    hal::IioSettings settings{.device = keys.require("device").text()};
    settings.inputs = read_inputs<hal::IioInput>(keys, max_channels,
                                                 {ppg, ppg_red, ppg_ir, accel_x, accel_y, accel_z, temperature, airway,
                                                  airway_short, mat, chamber, effort, ecg, bcg},
                                                 [](const Value& value) { return value.text(); });
    for (const hal::IioInput& input : settings.inputs) {
        settings.rate_hz = std::max(settings.rate_hz, usual_iio_rate_hz(input.id.role));
    }
    keys.read("rate_hz", settings.rate_hz, 1, 1000);
    keys.read("trigger", settings.trigger);
    if (const auto mode = keys.find("mode")) {
        settings.mode = mode->choice<hal::IioMode>({{"auto", hal::IioMode::automatic},
                                                    {"buffered", hal::IioMode::buffered},
                                                    {"polled", hal::IioMode::polled}});
    }
    return settings;
}

hal::RecordingSettings read_played_recording(Section& keys) {
    hal::RecordingSettings settings{.path = keys.require("path").text()};
    keys.read("rate_hz", settings.rate_hz, min_sample_rate_hz, max_sample_rate_hz);
    if (const auto map = keys.find("map")) {
        for (const auto& [label, role] : map->entries(max_mapped_labels)) {
            settings.map.push_back(
                {label, role.is_off() ? std::nullopt : std::optional(sensor_channel_id(role, role.text()))});
        }
    }
    return settings;
}

sim::Sleeper sleeper_for(Profile profile) {
    switch (profile) {
        case Profile::child:
            return sim::Sleeper::child;
        case Profile::adult:
            return sim::Sleeper::adult;
        case Profile::classic:
            return sim::Sleeper::classic;
        case Profile::infant:
            break;
    }
    return sim::Sleeper::infant;
}

SensorSettings read_typed_sensor(Section& keys, Profile profile) {
    using enum SensorType;
    switch (keys.require("type").choice<SensorType>({{"spi_adc", spi_adc},
                                                     {"alsa", alsa},
                                                     {"iio", iio},
                                                     {"recording", recording},
                                                     {"simulated", simulated},
                                                     {"wireless", wireless}})) {
        case spi_adc: {
            const auto settings = read_spi_adc(keys);
            return {"spi_adc " + settings.device.path, settings};
        }
        case alsa: {
            const auto settings = read_capture(keys);
            return {"alsa " + settings.device, settings};
        }
        case iio: {
            const auto settings = read_iio(keys);
            return {"iio " + settings.device, settings};
        }
        case recording: {
            const auto settings = read_played_recording(keys);
            return {"recording " + settings.path, settings};
        }
        case wireless: {
            const auto settings = read_wireless_sensor(keys);
            return {"wireless " + settings.name, settings};
        }
        case simulated:
            break;
    }
    return {"simulated bed", read_simulation(keys, sleeper_for(profile))};
}

/// A recording's channels are known only from its file.
std::vector<ChannelId> declared_channels(const SensorSettings& sensor) {
    std::vector<ChannelId> ids;
    const auto add = [&](const auto& items) {
        for (const auto& item : items) {
            ids.push_back(item.id);
        }
    };
    std::visit(
        [&](const auto& device) {
            if constexpr (requires { device.inputs; }) {
                add(device.inputs);
            } else if constexpr (requires { device.channels; }) {
                add(device.channels);
            }
        },
        sensor.device);
    return ids;
}

}  // namespace

hal::AdcDevice read_adc_device(Section& keys) {
    hal::AdcDevice device;
    keys.read("device", device.path);
    // No default: each chip answers the other's request with numbers that look real.
    device.chip = keys.require("chip").choice<hal::AdcChip>(
        {{"mcp3008", hal::AdcChip::mcp3008}, {"mcp3208", hal::AdcChip::mcp3208}});
    keys.read("speed_hz", device.speed_hz, 100'000, 3'600'000);
    return device;
}

std::vector<SensorSettings> read_sensors(const Value& list, Profile profile) {
    std::vector<SensorSettings> sensors;
    std::vector<ChannelId> taken;
    std::vector<std::string> topics;
    for (const Value& item : list.list(max_sensors)) {
        item.section([&](Section& keys) {
            SensorSettings& sensor = sensors.emplace_back(read_typed_sensor(keys, profile));
            keys.read("name", sensor.name);
        });
        if (const auto* wireless = std::get_if<hal::WirelessSettings>(&sensors.back().device)) {
            if (std::ranges::count(topics, wireless->name) > 0) {
                item.fail("two wireless sensors are called " + wireless->name + "; expected a name for each");
            }
            topics.push_back(wireless->name);
        }
        for (const ChannelId id : declared_channels(sensors.back())) {
            if (std::ranges::count(taken, id) > 0) {
                item.fail("the role " + name(id) + " is given twice; expected a digit on the second, as in " +
                          std::string(name(id.role)) + "2");
            }
            taken.push_back(id);
        }
    }
    return sensors;
}

}  // namespace bedwatch::config

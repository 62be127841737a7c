#include "config/worn_section.hpp"

#include <algorithm>

#include "config/settings.hpp"
#include "hal/wireless/frame.hpp"

namespace bedwatch::config {
namespace {

std::vector<Channel> read_wireless_channels(const Value& value) {
    std::vector<Channel> channels;
    for (const auto& [role, rate] : value.entries(max_channels)) {
        const std::optional<ChannelId> id = parse_channel_id(role);
        if (!id || !hal::fits_in_frame(id->role)) {
            rate.fail(
                "expected one of ecg, bcg, ppg, ppg_red, ppg_ir, accel_x, accel_y, accel_z, temperature, airway, "
                "airway_short");
        }
        if (std::ranges::count(channels, *id, &Channel::id) > 0) {
            rate.fail(name(*id) + " is listed twice");
        }
        channels.push_back({*id, static_cast<double>(rate.integer(1, hal::max_frame_rate_hz))});
    }
    if (channels.empty()) {
        value.fail("expected each role with its sample rate, such as {ecg: 250, ppg: 100}");
    }
    return channels;
}

}  // namespace

void read_worn_settings(Section& root, WornSettings& settings) {
    root.section("worn", [&](Section& worn) {
        worn.read("spo2_a", settings.spo2_a, 90, 140);
        worn.read("spo2_b", settings.spo2_b, 5, 60);
        worn.read("power_saving", settings.power_saving);
        worn.read("feedback", settings.feedback);
    });
}

hal::WirelessSettings read_wireless_sensor(Section& sensor) {
    hal::WirelessSettings settings;
    if (const auto name = sensor.find("name")) {
        settings.name = name->text();
        if (!is_valid_bed_name(settings.name)) {
            name->fail("expected a name such as ear, without / \\ + or #, as it is part of an MQTT topic");
        }
    }
    settings.channels = read_wireless_channels(sensor.require("channels"));
    return settings;
}

}  // namespace bedwatch::config

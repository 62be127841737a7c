#include "daemon/hub/reloader.hpp"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <tuple>

namespace bedwatch::hub {
namespace {

template <typename Device>
bool same_device(const Device& one, const Device& other) {
    return one == other;
}

bool same_device(const hal::WirelessSettings& one, const hal::WirelessSettings& other) {
    const auto channel = [](const Channel& each) { return std::tie(each.id, each.rate_hz); };
    return one.name == other.name && std::ranges::equal(one.channels, other.channels, {}, channel, channel);
}

bool same_device(const sim::Script& one, const sim::Script& other) {
    const auto values = [](const sim::Script& script) {
        return std::tie(script.sleeper, script.seed, script.heart_rate, script.breath_rate, script.noise,
                        script.second_bump, script.beat_size, script.duration, script.repeat_every);
    };
    const auto channel = [](const sim::SimulatedChannel& each) { return std::tie(each.id, each.rate_hz, each.gain); };
    const auto event = [](const sim::Event& each) {
        return std::tie(each.kind, each.at, each.duration, each.value, each.strength, each.channel, each.roused_by);
    };
    return values(one) == values(other) && std::ranges::equal(one.channels, other.channels, {}, channel, channel) &&
           std::ranges::equal(one.events, other.events, {}, event, event);
}

bool same_sensor(const config::SensorSettings& one, const config::SensorSettings& other) {
    const auto is_the_other = [&]<typename Device>(const Device& device) {
        const auto* twin = std::get_if<Device>(&other.device);
        return twin != nullptr && same_device(device, *twin);
    };
    return one.name == other.name && std::visit(is_the_other, one.device);
}

/// The parts that differ and that a running hub cannot take.
std::vector<std::string_view> needing_restart(const config::Settings& running, const config::Settings& fresh) {
    config::MqttSettings link = fresh.mqtt;
    link.allow_commands = running.mqtt.allow_commands;
    link.listen_limit_s = running.mqtt.listen_limit_s;
    link.expect_station = running.mqtt.expect_station;
    link.link_lost_after_s = running.mqtt.link_lost_after_s;
    std::vector<std::string_view> parts;
    for (const auto& [part, same] : {
             std::pair{"bed", fresh.bed == running.bed},
             {"sensors", std::ranges::equal(fresh.devices.sensors, running.devices.sensors, same_sensor)},
             {"power", fresh.devices.power == running.devices.power},
             {"outputs or inputs", fresh.devices.panel == running.devices.panel},
             {"detection", fresh.pipeline.detection == running.pipeline.detection},
             {"the broker", link == running.mqtt},
             {"storage", fresh.storage == running.storage},
         }) {
        if (!same) {
            parts.emplace_back(part);
        }
    }
    return parts;
}

config::Settings load_again(const config::Source& source, const config::Settings& running) {
    config::Settings fresh = config::load(source, config::Fallback::installed_file);
    if (fresh.pipeline.detection.profile != running.pipeline.detection.profile) {
        throw config::Error("another profile needs a restart, or its limits would meet the old profile's detection");
    }
    if (const auto parts = needing_restart(running, fresh); !parts.empty()) {
        spdlog::warn("These changes wait for a restart: {}", fmt::join(parts, ", "));
    }
    return fresh;
}

}  // namespace

Reloader::Reloader(const config::Source& source, const config::Settings& running)
    : loaded_(std::make_shared<service::BoundedQueue<config::Settings>>(1)),
      worker_("reload", [source, running, loaded = loaded_](const service::Control& control) {
          while (!control.stopping) {
              if (!control.wakeup.wait(60) || control.stopping) {
                  continue;
              }
              try {
                  loaded->push(load_again(source, running));
              } catch (const std::exception& error) {
                  spdlog::error("Settings not reloaded, the old ones stay: {}", error.what());
              }
          }
      }) {}

}  // namespace bedwatch::hub

#include "daemon/hub/reloader.hpp"

#include <fmt/ranges.h>

#include "daemon/service/log.hpp"

namespace bedwatch::hub {
namespace {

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
             {"sensors", fresh.devices.sensors == running.devices.sensors},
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
        service::log_warning("These changes wait for a restart: {}", fmt::format("{}", fmt::join(parts, ", ")));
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
                  service::log_error("Settings not reloaded, the old ones stay: {}", error.what());
              }
          }
      }) {}

}  // namespace bedwatch::hub

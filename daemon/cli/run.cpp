
#include "daemon/cli/subcommand.hpp"
#include "daemon/hub/headline.hpp"
#include "daemon/hub/hub.hpp"
#include "daemon/hub/reloader.hpp"
#include "daemon/service/log.hpp"
#include "daemon/service/notifier.hpp"
#include "daemon/service/realtime.hpp"
#include "daemon/service/signals.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::cli {
namespace {

void introduce_hub(const config::Settings& settings) {
    service::log_info("bedwatch {} watching {}, profile {}", BEDWATCH_VERSION, settings.bed,
                      name(settings.pipeline.detection.profile));
    if (settings.devices.sensors.empty()) {
        service::log_error("No sensor is configured, so nobody is being monitored: add one under `sensors`");
    }
    if (settings.devices.panel.sirens.empty() && !settings.devices.panel.speaker) {
        service::log_warning("No siren or speaker is configured: this hub makes no sound of its own");
    }
    if (!service::enter_real_time()) {
        service::log_warning("Real-time priority is not permitted: a busy machine may delay an alarm");
    }
    if (!service::lock_memory()) {
        service::log_warning("Locking memory is not permitted: a stalled disk may delay an alarm");
    }
}

int run_hub(const config::Source& source) {
    const config::Settings settings = config::load(source, config::Fallback::installed_file);
    const service::Signals signals;
    const service::Log log;
    introduce_hub(settings);
    hub::Reloader reloader(source, settings);
    hub::Hub hub(settings);
    service::Notifier notifier;
    notifier.ready();

    std::string shown;
    for (service::Signal signal = service::Signal::none; signal != service::Signal::stop;) {
        if (signal == service::Signal::reload) {
            reloader.request();
        }
        if (const auto fresh = reloader.take()) {
            hub.reconfigure(*fresh);
            service::log_info("Settings reloaded");
        }
        const Seconds now = hal::monotonic_now();
        hub.turn(now);
        notifier.feed_watchdog(now);
        if (std::string line = hub::headline(hub.status()) + (hub.listening() ? " (listen-in)" : ""); line != shown) {
            shown = std::move(line);
            notifier.status(shown);
        }
        signal = signals.wait(now + hub::turn_interval_s - hal::monotonic_now());
    }
    service::log_info("Stopping: {} is no longer monitored", settings.bed);
    return 0;
}

}  // namespace

Subcommand run_command() { return {"run", "Monitor one bed: the hub", {}, run_hub}; }

}  // namespace bedwatch::cli

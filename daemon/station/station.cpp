#include "daemon/station/station.hpp"

#include <iostream>

#include "daemon/devices/panel.hpp"
#include "daemon/service/log.hpp"
#include "daemon/service/notifier.hpp"
#include "daemon/service/signals.hpp"
#include "daemon/station/problem.hpp"
#include "daemon/station/sounder.hpp"
#include "daemon/station/web/site.hpp"
#include "hal/clock.hpp"
#include "pipeline/alarms/contact.hpp"

namespace bedwatch::station {
namespace {

/// A quarter of the shortest pulse of a siren pattern, and of the shortest press of a button.
constexpr Seconds station_turn_s = 0.025;

std::filesystem::path state_directory(const config::Settings& settings) {
    if (!settings.station.state_dir.empty()) {
        return settings.station.state_dir;
    }
    const char* from_systemd = std::getenv("STATE_DIRECTORY");
    return from_systemd != nullptr ? from_systemd : settings.storage.dir;
}

std::string status_line(const Desk::Demand& demand) {
    return fmt::format("{}; beds: {}", demand.alarming ? "ALARM" : "No alarm", demand.beds);
}

/// Turns on the monotonic clock whether or not anything is heard, and waits on nothing else.
void run_alarm_loop(const service::Signals& signals, Desk& desk, devices::Panel& panel) {
    service::Notifier notifier;
    alarms::Button button;
    Sounder sounder;
    Problem panel_problem;
    std::string status;
    notifier.ready();
    for (auto signal = service::Signal::none; signal != service::Signal::stop; signal = signals.wait(station_turn_s)) {
        if (signal == service::Signal::reload) {
            spdlog::warn("The station reads its settings only when it starts: restart it");
        }
        const Seconds now = hal::monotonic_now();
        button.set(panel.inputs().button, now);
        const auto gesture = button.take_gesture(now);
        if (gesture == alarms::Button::Gesture::press) {
            desk.acknowledge_all();
        }
        const std::string fault = panel.fault();
        panel_problem.set(fault.empty() ? "" : "An output of the station is not working: " + fault);
        const Desk::Demand demand = desk.tick(panel_problem.text());
        if (demand.self_test || gesture == alarms::Button::Gesture::hold) {
            sounder.start_self_test(now);
        }
        const Sound sound = std::max(demand.sound, fault.empty() ? Sound::none : Sound::chirp);
        panel.apply(sounder.update(sound, demand.alarming, demand.all_ok && fault.empty(), now));
        if (std::string line = status_line(demand); line != status) {
            status = std::move(line);
            notifier.status(status);
        }
        notifier.feed_watchdog(now);
    }
}

}  // namespace

void run(const config::Settings& settings) {
    if (!settings.mqtt.enabled) {
        throw config::Error("a station hears its hubs through a broker, but the settings say `mqtt: off`");
    }
    const service::Signals signals;
    const service::Log log;
    const config::WebSettings& web = settings.station.web;
    Memory memory(state_directory(settings));
    Feed feed;
    Desk desk(settings, feed, memory);
    Site site(web, web.password_hash.empty() ? "" : memory.secret(), desk, feed);
    devices::Panel panel(settings.station.panel);
    const HttpServer server(web, [&](const Request& request) { return site.handle(request); });
    // However the loop ends, the streams must end first, or the server would wait for them.
    const std::shared_ptr<Feed> closer(&feed, std::mem_fn(&Feed::close));
    std::cout << "The page is at " << server.url() << std::endl;
    run_alarm_loop(signals, desk, panel);
}

}  // namespace bedwatch::station

#include "daemon/hub/sensors/power_monitor.hpp"

#include "daemon/service/latest.hpp"
#include "daemon/service/retried.hpp"
#include "daemon/service/worker.hpp"
#include "hal/power/power_source.hpp"

namespace bedwatch::hub {

struct PowerReport {
    Power power;
    std::string fault;
};

namespace {

constexpr Seconds power_poll_s = 1;

service::Retried<hal::PowerSource> retried_source(const char* name, const std::optional<hal::PowerProbe>& probe) {
    return {name, [probe] { return hal::open_power_source(probe.value()); }};
}

void watch_power(const hal::PowerSettings& settings, service::Latest<PowerReport>& latest,
                 const service::Control& control) {
    auto mains = retried_source("mains", settings.mains);
    auto battery = retried_source("battery", settings.battery);
    do {
        PowerReport report;
        const Seconds now = hal::monotonic_now();
        if (settings.mains) {
            mains.use(now, [&](hal::PowerSource& source) { report.power.on_mains = source.on_mains(); });
        }
        if (settings.battery) {
            battery.use(now, [&](hal::PowerSource& source) {
                const hal::BatteryState state = source.battery();
                report.power.battery_percent = state.percent;
                report.power.battery_low = state.low;
            });
        }
        mains.report(report.fault);
        battery.report(report.fault);
        latest.put(report);
    } while (control.rest(power_poll_s));
}

}  // namespace

class PowerMonitor::Parts {
public:
    std::shared_ptr<service::Latest<PowerReport>> latest = std::make_shared<service::Latest<PowerReport>>();
    std::optional<service::Worker> worker;

    PowerReport report() const {
        return worker && latest->stale() ? PowerReport{{}, "power: the driver does not answer"} : latest->get();
    }
};

PowerMonitor::PowerMonitor(const hal::PowerSettings& settings) : parts_(std::make_unique<Parts>()) {
    if (settings.mains || settings.battery) {
        parts_->worker.emplace("power", [settings, latest = parts_->latest](const service::Control& control) {
            watch_power(settings, *latest, control);
        });
    }
}

PowerMonitor::~PowerMonitor() = default;

Power PowerMonitor::power() const { return parts_->report().power; }

std::string PowerMonitor::fault() const { return parts_->report().fault; }

}  // namespace bedwatch::hub

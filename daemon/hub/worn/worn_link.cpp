#include "daemon/hub/worn/worn_link.hpp"

#include "daemon/hub/worn/cuff_store.hpp"
#include "daemon/hub/worn/module_messages.hpp"
#include "daemon/service/log.hpp"
#include "daemon/service/token_bucket.hpp"
#include "hal/os/clock.hpp"
#include "hal/wireless/frame.hpp"
#include "hal/wireless/wireless_sensor.hpp"
#include "pipeline/hemodynamics/worn_state.hpp"

namespace bedwatch::hub {
namespace {

/// A plan survives the loss of one message.
constexpr Seconds module_message_every_s = 1;

}  // namespace

class WornLink::Parts {
public:
    WornSettings settings;
    Publish publish;
    std::vector<std::shared_ptr<hal::FrameInbox>> inboxes;
    std::optional<CuffStore> cuff_store;
    bool cuff_entered = false;
    Seconds sent_at = never;
    PowerPlan sent_plan;
    State sent_state = State::starting;
    service::TokenBucket complaints{1. / 60, 3};  ///< for the MQTT thread alone

    void send(const std::string& topic, const std::string& payload) const {
        for (const auto& inbox : inboxes) {
            publish(topic + '/' + inbox->settings().name, payload);
        }
    }
};

WornLink::WornLink(const WornSettings& settings, const std::vector<FittedSensor>& sensors,
                   const std::string& storage_dir, Publish publish)
    : parts_(std::make_unique<Parts>()) {
    parts_->settings = settings;
    parts_->publish = std::move(publish);
    bool has_ecg = false;
    for (const FittedSensor& fitted : sensors) {
        if (const auto* wireless = dynamic_cast<const hal::WirelessSensor*>(fitted.sensor.get())) {
            parts_->inboxes.push_back(wireless->inbox());
        }
        has_ecg = has_ecg || std::ranges::count(fitted.sensor->channels(), ChannelId{Role::ecg}, &Channel::id) > 0;
    }
    if (has_ecg && !storage_dir.empty()) {
        parts_->cuff_store.emplace(storage_dir);
    }
}

WornLink::~WornLink() = default;

void WornLink::deliver(std::string_view sensor, std::string_view payload) {
    const auto inbox = std::ranges::find(
        parts_->inboxes, sensor, [](const auto& candidate) -> std::string_view { return candidate->settings().name; });
    if (inbox == parts_->inboxes.end()) {
        return;
    }
    try {
        (*inbox)->deliver(payload);
    } catch (const hal::FrameError& error) {
        if (parts_->complaints.take(hal::monotonic_now())) {
            service::log_warning("refused a frame on samples/{}: {}", sensor, error.what());
        }
    }
}

void WornLink::tick(Pipeline& pipeline) {
    Parts& parts = *parts_;
    WornState& worn = pipeline.worn();
    if (parts.cuff_store && !parts.cuff_entered) {
        if (const auto loaded = parts.cuff_store->take_loaded()) {
            worn.calibration = *loaded;
        }
    }
    const Status& status = pipeline.status();
    const bool changed = worn.plan() != parts.sent_plan || status.state != parts.sent_state;
    if (parts.inboxes.empty() || (!changed && status.time - parts.sent_at < module_message_every_s)) {
        return;
    }
    parts.sent_at = status.time;
    parts.sent_plan = worn.plan();
    parts.sent_state = status.state;
    if (parts.settings.power_saving) {
        parts.send("plan", plan_message(worn.plan()));
    }
    if (parts.settings.feedback) {
        parts.send("feedback", feedback_message(status));
    }
}

CommandResult WornLink::enter_cuff(Pipeline& pipeline, std::optional<double> systolic_mmhg) {
    PressureCalibration& calibration = pipeline.worn().calibration;
    CommandResult result{true, "the cuff readings are forgotten"};
    if (systolic_mmhg) {
        const Measures& measures = pipeline.status().measures;
        result =
            calibration.add({static_cast<float>(*systolic_mmhg), {measures.rj_interval_ms, measures.pulse_arrival_ms}});
    } else {
        calibration.clear();
    }
    if (result.accepted && parts_->cuff_store) {
        parts_->cuff_entered = true;
        parts_->cuff_store->save(calibration);
    }
    return result;
}

std::optional<float> WornLink::battery_percent() const {
    std::optional<float> lowest;
    for (const auto& inbox : parts_->inboxes) {
        if (const std::optional<float> percent = inbox->battery_percent()) {
            lowest = std::min(*percent, lowest.value_or(*percent));
        }
    }
    return lowest;
}

bool WornLink::simulated() const { return std::ranges::any_of(parts_->inboxes, &hal::FrameInbox::simulated); }

bool WornLink::storage_fault() const { return parts_->cuff_store && parts_->cuff_store->fault(); }

}  // namespace bedwatch::hub

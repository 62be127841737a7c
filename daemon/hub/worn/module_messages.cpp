#include "daemon/hub/worn/module_messages.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/service/json_value.hpp"

namespace bedwatch::hub {
namespace {

void write_duty(service::JsonWriter& json, service::JsonName key, const Duty& duty) {
    if (duty.mode == Duty::Mode::window) {
        json.list(key).value(std::lround(duty.from * 1000)).value(std::lround(duty.to * 1000)).end();
    } else {
        json.field(key, duty.mode == Duty::Mode::off ? "off" : "on");
    }
}

std::optional<Duty> duty_from(const service::JsonValue& value) {
    if (const auto word = value.text()) {
        return Duty{*word == "off" ? Duty::Mode::off : Duty::Mode::on};
    }
    if (!value.is_list() || value.items().size() < 2) {
        return std::nullopt;
    }
    const auto from_ms = value.items()[0].number();
    const auto to_ms = value.items()[1].number();
    return from_ms && to_ms ? std::optional(Duty{Duty::Mode::window, *from_ms / 1000, *to_ms / 1000}) : std::nullopt;
}

service::Decimals whole_rate(const std::optional<Reading>& rate) {
    return rate ? service::Decimals{rate->per_minute, 0} : service::Decimals{};
}

std::string_view cue_for(const Status& status, const Alarm* alarm) {
    if (alarm == nullptr || status.paused_for_s || status.state == State::standby) {
        return "none";
    }
    if (status.state == State::alert2) {
        return "urgent";
    }
    return alarm->acknowledged ? "none" : "notice";
}

}  // namespace

std::string plan_message(const PowerPlan& plan) {
    service::JsonWriter json;
    json.object();
    write_duty(json, "bcg", plan.bcg);
    write_duty(json, "ppg", plan.ppg);
    return json.field("trigger", name(plan.trigger)).field("valid_ms", std::lround(plan_lifetime_s * 1000)).finish();
}

std::optional<PowerPlan> parse_plan_message(std::string_view payload) {
    const auto message = service::JsonValue::parse_object(payload).value_or(service::JsonValue());
    const auto trigger = message["trigger"].text();
    const auto bcg = duty_from(message["bcg"]);
    const auto ppg = duty_from(message["ppg"]);
    if (!trigger || !bcg || !ppg) {
        return std::nullopt;
    }
    return PowerPlan{*trigger == "bcg" ? Role::bcg : Role::ecg, *bcg, *ppg};
}

std::string feedback_message(const Status& status) {
    const Alarm* active = std::ranges::find_if(status.alarms, &Alarm::active);
    const Alarm* alarm = active == status.alarms.end() ? nullptr : active;
    service::JsonWriter json;
    json.object().field("alarm", service::unless_empty(alarm != nullptr ? name(alarm->kind) : ""));
    json.field("cue", cue_for(status, alarm));
    json.field("heart_rate", whole_rate(status.heart_rate));
    json.field("respiration_rate", whole_rate(status.respiration_rate));
    json.field("spo2", service::Decimals{status.measures.spo2, 0}).field("state", name(status.state));
    return json.field("text", service::unless_empty(alarm != nullptr ? describe(alarm->kind) : "")).finish();
}

}  // namespace bedwatch::hub

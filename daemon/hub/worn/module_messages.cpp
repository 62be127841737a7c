#include "daemon/hub/worn/module_messages.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

namespace bedwatch::worn {
namespace {

/// A plan takes under a hundred bytes.
constexpr std::size_t max_plan_bytes = 1024;

nlohmann::json duty_json(const Duty& duty) {
    if (duty.mode == Duty::Mode::window) {
        return {std::lround(duty.from * 1000), std::lround(duty.to * 1000)};
    }
    return duty.mode == Duty::Mode::off ? "off" : "on";
}

Duty duty_from(const nlohmann::json& value) {
    if (value.is_array()) {
        return {Duty::Mode::window, value.at(0).get<double>() / 1000, value.at(1).get<double>() / 1000};
    }
    return {value == "off" ? Duty::Mode::off : Duty::Mode::on};
}

nlohmann::json whole_or_null(std::optional<float> value) {
    return value ? nlohmann::json(std::lround(*value)) : nlohmann::json();
}

nlohmann::json rate_or_null(const std::optional<Reading>& rate) {
    return rate ? whole_or_null(rate->per_minute) : nlohmann::json();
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
    return nlohmann::json{{"trigger", name(plan.trigger)},
                          {"bcg", duty_json(plan.bcg)},
                          {"ppg", duty_json(plan.ppg)},
                          {"valid_ms", std::lround(plan_lifetime_s * 1000)}}
        .dump();
}

std::optional<PowerPlan> parse_plan_message(std::string_view payload) {
    if (payload.size() > max_plan_bytes) {
        return std::nullopt;
    }
    try {
        const auto message = nlohmann::json::parse(payload);
        return PowerPlan{message.at("trigger") == "bcg" ? Role::bcg : Role::ecg, duty_from(message.at("bcg")),
                         duty_from(message.at("ppg"))};
    } catch (const nlohmann::json::exception&) {
        return std::nullopt;
    }
}

std::string feedback_message(const Status& status) {
    const Alarm* active = std::ranges::find_if(status.alarms, &Alarm::active);
    const Alarm* alarm = active == status.alarms.end() ? nullptr : active;
    return nlohmann::json{{"state", name(status.state)},
                          {"cue", cue_for(status, alarm)},
                          {"alarm", alarm != nullptr ? nlohmann::json(name(alarm->kind)) : nlohmann::json()},
                          {"text", alarm != nullptr ? nlohmann::json(describe(alarm->kind)) : nlohmann::json()},
                          {"heart_rate", rate_or_null(status.heart_rate)},
                          {"respiration_rate", rate_or_null(status.respiration_rate)},
                          {"spo2", whole_or_null(status.measures.spo2)}}
        .dump();
}

}  // namespace bedwatch::worn

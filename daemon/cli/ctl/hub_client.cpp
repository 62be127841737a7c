#include "daemon/cli/ctl/hub_client.hpp"

#include "daemon/hub/payloads.hpp"
#include "daemon/mqtt/topics.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::hub {
namespace {

/// Several times the longest real status, and too short for nesting that would overflow the stack.
constexpr std::size_t max_answer_bytes = 16'384;

}  // namespace

HubClient::HubClient(const config::MqttSettings& settings, const std::string& bed, Seconds timeout_s)
    : broker_(settings.host + ":" + std::to_string(settings.port)),
      bed_(bed),
      timeout_s_(timeout_s),
      client_(settings, {.subscriptions = {mqtt::topic(bed, "reply"), mqtt::topic(bed, "status")},
                         .on_message = [this](const mqtt::Incoming& message) {
                             if (!message.retained && message.payload.size() <= max_answer_bytes) {
                                 heard_.push(nlohmann::json::parse(message.payload, nullptr, false));
                                 arrival_.signal();
                             }
                         }}) {}

nlohmann::json HubClient::status() { return await("bed", bed_); }

nlohmann::json HubClient::send(const Request& request) {
    const nlohmann::json latest = status();
    const std::string id = random_id();
    nlohmann::json command{
        {"command", request.command}, {"id", id}, {"boot", latest.at("boot")}, {"seq", latest.at("seq")}};
    if (request.duration_s) {
        command["duration_s"] = *request.duration_s;
    }
    if (request.systolic_mmhg) {
        command["systolic_mmhg"] = *request.systolic_mmhg;
    }
    client_.publish({mqtt::topic(bed_, "command"), command.dump()});
    return await("id", id);
}

nlohmann::json HubClient::await(const char* key, const std::string& value) {
    const Seconds deadline = hal::monotonic_now() + timeout_s_;
    do {
        while (auto message = heard_.pop()) {
            if (message->contains(key) && message->at(key) == value) {
                return std::move(*message);
            }
        }
        arrival_.wait(deadline - hal::monotonic_now());
    } while (hal::monotonic_now() < deadline);
    if (!client_.connected()) {
        const std::string problem = client_.problem();
        throw std::runtime_error("no link to the broker at " + broker_ + ": " +
                                 (problem.empty() ? "no answer" : problem));
    }
    throw std::runtime_error("no answer from " + bed_ + " through " + broker_ +
                             ": is its hub running, and may this user read its status and write its commands?");
}

}  // namespace bedwatch::hub

#include "daemon/cli/simulate/module_player.hpp"

#include "daemon/cli/simulate/simulated_module.hpp"
#include "daemon/hub/worn/module_messages.hpp"
#include "daemon/mqtt/client.hpp"
#include "daemon/mqtt/topics.hpp"
#include "daemon/service/bounded_queue.hpp"
#include "daemon/service/json_value.hpp"
#include "daemon/service/log.hpp"
#include "daemon/service/signals.hpp"
#include "hal/os/clock.hpp"
#include "hal/os/random.hpp"

namespace bedwatch::cli {
namespace {

constexpr Seconds frame_every_s = 0.1;

/// What the wearer would hear and see; empty for anything that is not feedback.
std::string wearer_cue(std::string_view payload) {
    const auto message = service::JsonValue::parse_object(payload).value_or(service::JsonValue());
    if (!message.contains("cue") || !message.contains("alarm")) {
        return {};
    }
    return "cue " + message["cue"].dump() + ", alarm " + message["alarm"].dump();
}

}  // namespace

void play_module(const config::Settings& settings, const std::string& name, const sim::Script& script) {
    SimulatedModule module(script, static_cast<std::uint32_t>(hal::random_bits()));
    const service::Signals signals;
    const service::Log log;
    const std::string samples_topic = mqtt::topic(settings.bed, "samples/" + name);
    const std::string plan_topic = mqtt::topic(settings.bed, "plan/" + name);
    service::BoundedQueue<PowerPlan> plans(1);
    std::string last_cue;
    const auto hear = [&](const mqtt::Incoming& message) {
        if (message.topic != plan_topic) {
            if (const std::string cue = wearer_cue(message.payload); !cue.empty() && cue != last_cue) {
                service::log_info("feedback: {}", last_cue = cue);
            }
        } else if (const std::optional<PowerPlan> plan = hub::parse_plan_message(message.payload)) {
            plans.push(*plan);
        }
    };
    mqtt::Client client(settings.mqtt, {.subscriptions = {plan_topic, mqtt::topic(settings.bed, "feedback/" + name)},
                                        .on_message = hear});
    service::log_info("playing a simulated module on {}", samples_topic);

    const Seconds start = hal::monotonic_now();
    for (std::int64_t frames = 1;; ++frames) {
        const Seconds until = static_cast<double>(frames) * frame_every_s;
        const Seconds wait_s = std::max(0., start + until - hal::monotonic_now());
        if (until > script.duration || signals.wait(wait_s) == service::Signal::stop) {
            break;
        }
        if (const std::optional<hal::Frame> frame = module.take_frame(until)) {
            client.publish({samples_topic, hal::encode_frame(*frame), mqtt::Delivery::stream});
        }
        if (const std::optional<PowerPlan> plan = plans.pop()) {
            module.obey(*plan);
        }
    }
    service::log_info("the BCG and PPG were off for {:.0f}% of the time", 100 * module.saved_share());
    if (const std::string problem = client.problem(); !problem.empty()) {
        throw std::runtime_error("the module could not reach its broker: " + problem);
    }
}

}  // namespace bedwatch::cli

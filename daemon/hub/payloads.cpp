#include "daemon/hub/payloads.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/random.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "daemon/service/status_json.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::hub {
namespace {

std::string json_text(const std::string& text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string json_text_or_null(const std::string& text) { return text.empty() ? "null" : json_text(text); }

std::string json_trace(const std::optional<Waveform::Trace>& trace) {
    if (!trace || !std::ranges::all_of(*trace, [](float value) { return std::isfinite(value); })) {
        return "null";
    }
    return fmt::format("[{:.4g}]", fmt::join(*trace, ","));
}

}  // namespace

std::string random_id() {
    // Early in a boot the kernel may have no entropy, and the hub must not wait for any.
    std::uint64_t bits = 0;
    if (getrandom(&bits, sizeof bits, GRND_NONBLOCK) != sizeof bits) {
        bits =
            static_cast<std::uint64_t>(hal::monotonic_now() * 1e9) ^ static_cast<std::uint64_t>(hal::wall_now() * 1e6);
    }
    return fmt::format("{:016x}", bits);
}

std::string status_payload(const Identity& hub, const Status& status, const HubFacts& facts) {
    std::string payload =
        fmt::format(R"({{"bed":{},"seq":{},"boot":"{}","time":{:.3f},"uptime_s":{:.2f},"simulated":{},"profile":"{}",)"
                    R"("listening":{},"expects_station":{},"missed_samples":{},"commands":["{}"],)",
                    json_text(hub.bed), facts.seq, hub.boot, facts.unix_time, status.time - hub.start, hub.simulated,
                    name(hub.profile), facts.listening, facts.expects_station, facts.missed_samples,
                    fmt::join(facts.commands, R"(",")"));
    append_status_fields(payload, status);
    payload += '}';
    return payload;
}

std::string event_payload(const Identity& hub, const AlarmEvent& event, Seconds unix_time, bool past) {
    const Alarm& alarm = event.alarm;
    return fmt::format(R"({{"bed":{},"boot":{},"id":{},"change":"{}","kind":"{}","level":{},"active":{},)"
                       R"("acknowledged":{},"time":{:.3f},"simulated":{},"past":{}}})",
                       json_text(hub.bed), json_text(hub.boot), alarm.id, name(event.change), name(alarm.kind),
                       alarm.level, alarm.active, alarm.acknowledged, unix_time, hub.simulated, past);
}

std::string waveform_payload(const Identity& hub, const Waveform& waveform) {
    return fmt::format(R"({{"uptime_s":{:.2f},"rate_hz":{},"breathing":{},"heart":{}}})", waveform.start - hub.start,
                       Waveform::rate_hz, json_trace(waveform.breathing), json_trace(waveform.heart));
}

std::string reply_payload(const Request& request, const CommandResult& result, const StatusMark& latest,
                          Seconds unix_time) {
    return fmt::format(R"({{"id":{},"command":{},"accepted":{},"reason":{},"boot":"{}","seq":{},"time":{:.3f}}})",
                       request.id ? json_text(*request.id) : "null", json_text_or_null(request.command),
                       result.accepted, json_text_or_null(std::string(result.reason)), latest.boot, latest.seq,
                       unix_time);
}

}  // namespace bedwatch::hub

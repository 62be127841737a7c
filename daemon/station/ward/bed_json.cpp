#include "daemon/station/ward/bed_json.hpp"

#include <cmath>

namespace bedwatch::station {
namespace {

Seconds to_tenths(Seconds time_s) { return std::round(time_s * 10) / 10; }

Json alarm_json(const ListedAlarm& alarm) {
    return {{"kind", alarm.kind},
            {"text", describe(alarm)},
            {"level", alarm.level},
            {"active", alarm.active},
            {"acknowledged", alarm.acknowledged}};
}

}  // namespace

std::string_view sound_name(Sound sound) {
    constexpr std::array<std::string_view, 5> names{"none", "chirp", "medium", "fault", "high"};
    return names.at(static_cast<std::size_t>(sound));
}

std::string bed_json(const Bed& bed, Seconds now) {
    const auto& report = bed.last_report();
    const auto heard_s = bed.heard_s(now);
    Json json = Json::object();
    json["bed"] = bed.settings().bed;
    json["name"] = bed.settings().name;
    json["state"] = bed.state_name();
    json["rank"] = bed.rank();
    json["sound"] = sound_name(bed.sound());
    json["hushed_s"] = to_tenths(bed.audio_paused_s(now));
    json["heard_s"] = heard_s ? Json(to_tenths(*heard_s)) : Json();
    json["stale"] = bed.stale();
    json["simulated"] = bed.simulated();
    json["configured"] = bed.configured();
    json["acknowledged"] = bed.acknowledged();
    Json& alarms = json["alarms"] = Json::array();
    for (const ListedAlarm& alarm : bed.alarms()) {
        alarms.push_back(alarm_json(alarm));
    }
    if (!bed.settings().camera.empty()) {
        json["camera"] = bed.settings().camera;
    }
    if (report && !bed.state()) {
        json["last_state"] = name(report->state);
    }
    std::string text = to_text(json);
    text.back() = ',';
    return text + (bed.stale() ? R"("heart_rate":null,"respiration_rate":null)" : report->other_fields) + "}";
}

Json history_json(const Bed& bed, Seconds wall) {
    Json list = Json::array();
    for (const AlarmNews& news : bed.history()) {
        Json& item = list.emplace_back(alarm_json(news.alarm));
        item["change"] = name(news.change);
        item["ago_s"] = to_tenths(wall - news.time);
        item["past"] = news.past;
    }
    std::reverse(list.begin(), list.end());
    return list;
}

}  // namespace bedwatch::station

#include "daemon/service/status_json.hpp"

#include <charconv>
#include <cmath>
#include <utility>

namespace bedwatch {
namespace {

/// Written by hand since `replay` prints a status for every 50 microseconds of work. Every key and
/// word is one of the program's own names, so nothing needs escaping.
class StatusWriter {
public:
    explicit StatusWriter(std::string& json) : json_(json) {}

    void raw(std::string_view text) { json_ += text; }

    void word(std::string_view key, std::string_view value) {
        begin(key);
        json_ += '"';
        json_ += value;
        json_ += '"';
    }

    void flag(std::string_view key, std::optional<bool> value) {
        begin(key);
        raw(!value ? "null" : (*value ? "true" : "false"));
    }

    void integer(std::string_view key, std::uint64_t value) {
        begin(key);
        digits(value);
    }

    /// With one or two decimals.
    void number(std::string_view key, std::optional<double> value, int decimals = 1) {
        begin(key);
        if (!value || !(std::abs(*value) < 1e15)) {
            raw("null");
            return;
        }
        const std::uint64_t scale = decimals == 1 ? 10 : 100;
        const auto scaled = static_cast<std::uint64_t>(std::llround(std::abs(*value) * static_cast<double>(scale)));
        raw(*value < 0 && scaled > 0 ? "-" : "");
        digits(scaled / scale);
        raw(decimals == 2 && scaled % scale < 10 ? ".0" : ".");
        digits(scaled % scale);
    }

    void known_number(std::string_view key, std::optional<float> value, int decimals = 1) {
        if (value) {
            number(key, *value, decimals);
        }
    }

    /// Opens an object or list, as a field or, without a key, as an item.
    void open(std::string_view key, char bracket) {
        begin(key);
        json_ += bracket;
        first_ = true;
    }

    void close(char bracket) {
        json_ += bracket;
        first_ = false;
    }

private:
    void begin(std::string_view key) {
        if (!std::exchange(first_, false)) {
            json_ += ',';
        }
        if (!key.empty()) {
            json_ += '"';
            json_ += key;
            json_ += "\":";
        }
    }

    void digits(std::uint64_t value) {
        std::array<char, 20> text{};
        json_.append(text.data(), static_cast<std::size_t>(
                                      std::to_chars(text.data(), text.data() + text.size(), value).ptr - text.data()));
    }

    std::string& json_;
    bool first_ = true;
};

void write_alarms(StatusWriter& out, const Status& status) {
    out.open("alarms", '[');
    for (const Alarm& alarm : status.alarms) {
        out.open({}, '{');
        out.word("kind", name(alarm.kind));
        out.integer("level", static_cast<std::uint64_t>(alarm.level));
        out.flag("active", alarm.active);
        out.flag("acknowledged", alarm.acknowledged);
        out.integer("id", alarm.id);
        out.close('}');
    }
    out.close(']');
}

void write_provenance(StatusWriter& out, std::string_view confidence_key, std::string_view source_key,
                      const std::optional<Reading>& reading) {
    if (reading) {
        out.number(confidence_key, reading->confidence, 2);
        out.word(source_key, name(reading->source));
    } else {
        out.number(confidence_key, std::nullopt);
        out.number(source_key, std::nullopt);
    }
}

void write_equipment(StatusWriter& out, const Status& status) {
    out.open("power", '{');
    out.flag("mains", status.power.on_mains);
    out.number("battery_percent", status.power.battery_percent);
    out.number("worn_battery_percent", status.power.worn_battery_percent);
    out.close('}');
    out.open("sensors", '[');
    for (const ChannelStatus& channel : status.channels) {
        out.open({}, '{');
        out.word("channel", name(channel.id));
        out.word("health", name(channel.health));
        out.number("quality", channel.quality, 2);
        out.close('}');
    }
    out.close(']');
}

void write_measures(StatusWriter& out, const Measures& measures) {
    out.known_number("spo2", measures.spo2);
    out.known_number("temperature_c", measures.temperature_c, 2);
    out.known_number("rj_interval_ms", measures.rj_interval_ms);
    out.known_number("pulse_arrival_ms", measures.pulse_arrival_ms);
    out.known_number("pre_ejection_change_ms", measures.pre_ejection_change_ms);
    out.known_number("systolic_estimate_mmhg", measures.systolic_estimate_mmhg);
    out.known_number("relative_stroke_volume", measures.relative_stroke_volume, 2);
    out.known_number("relative_cardiac_output", measures.relative_cardiac_output, 2);
    out.known_number("activity_g", measures.activity_g, 2);
    if (measures.posture) {
        out.word("posture", name(*measures.posture));
    }
}

}  // namespace

void append_status_fields(std::string& json, const Status& status) {
    const auto rate_of = [](const std::optional<Reading>& reading) {
        return reading ? std::optional<double>(reading->per_minute) : std::nullopt;
    };
    StatusWriter out(json);
    out.word("state", name(status.state));
    out.number("heart_rate", rate_of(status.heart_rate));
    out.number("respiration_rate", rate_of(status.respiration_rate));
    write_alarms(out, status);
    write_provenance(out, "heart_rate_confidence", "heart_rate_source", status.heart_rate);
    write_provenance(out, "respiration_rate_confidence", "respiration_rate_source", status.respiration_rate);
    out.number("since_breath_s", status.since_breath_s);
    out.number("since_beat_s", status.since_beat_s);
    out.number("signal_quality", status.signal_quality, 2);
    out.flag("moving", status.moving);
    out.number("paused_s", status.paused_for_s);
    out.flag("self_test", status.self_testing);
    write_equipment(out, status);
    write_measures(out, status.measures);
}

}  // namespace bedwatch

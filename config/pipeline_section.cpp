#include "config/pipeline_section.hpp"

#include <algorithm>

#include "config/worn_section.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::config {
namespace {

constexpr Seconds min_step_s = 2;
constexpr Seconds max_step_s = 60;

/// One number stands for all three steps, and so goes straight to the siren.
void read_ladder(Section& alarms, std::string_view key, Ladder& ladder) {
    const auto value = alarms.find(key);
    if (!value) {
        return;
    }
    if (!value->is_list()) {
        ladder.fill(value->number(min_step_s, max_step_s));
        return;
    }
    const std::vector<Value> steps = value->list(ladder.size());
    if (steps.size() != ladder.size()) {
        value->fail("expected three times in seconds, for ALERT0, ALERT1 and ALERT2, as in [12, 15, 20]");
    }
    std::ranges::transform(steps, ladder.begin(),
                           [](const Value& step) { return step.number(min_step_s, max_step_s); });
    if (!std::ranges::is_sorted(ladder)) {
        value->fail("expected the three times in rising order, as in [12, 15, 20]");
    }
}

void read_limits(Section& alarms, const std::string& stem, Limits& limits, Range allowed) {
    alarms.read(stem + "_low", limits.low, allowed.low, allowed.high);
    alarms.read(stem + "_high", limits.high, allowed.low, allowed.high);
    if (limits.low && limits.high && *limits.low >= *limits.high) {
        const auto low = alarms.find(stem + "_low");
        (low ? *low : alarms.require(stem + "_high"))
            .fail("expected " + stem + "_low (" + hal::short_number(*limits.low) + ") to be below " + stem + "_high (" +
                  hal::short_number(*limits.high) + ")");
    }
}

/// A file that lowers `heart_rate_low` to the siren's limit or under, and says no more, takes that limit down with it.
void read_heart_limits(Section& alarms, AlarmSettings& settings) {
    constexpr Range allowed{20, 300};
    const std::optional<double> usual_low = settings.heart_rate.low;
    read_limits(alarms, "heart_rate", settings.heart_rate, allowed);
    const std::optional<double>& low = settings.heart_rate.low;
    std::optional<double>& very_low = settings.heart_rate_very_low;
    if (very_low && usual_low && low <= very_low) {
        very_low = low ? std::optional(*very_low * *low / *usual_low) : std::nullopt;
    }
    alarms.read("heart_rate_very_low", very_low, allowed.low, allowed.high);
    if (low && very_low > low) {
        alarms.require("heart_rate_very_low")
            .fail("expected heart_rate_very_low to be no higher than heart_rate_low (" + hal::short_number(*low) + ")");
    }
}

void read_irregularity(Section& alarms, std::string_view key, std::optional<int>& level) {
    if (const auto value = alarms.find(key)) {
        level =
            value->is_off()
                ? std::nullopt
                : std::optional(value->choice<int>({{"notice", 0}, {"alarm", 1}, {"on", 1}, {"yes", 1}, {"true", 1}}));
    }
}

void read_alarms(Section& alarms, AlarmSettings& settings) {
    read_ladder(alarms, "apnea_s", settings.apnea_s);
    read_ladder(alarms, "no_heartbeat_s", settings.no_heartbeat_s);
    read_heart_limits(alarms, settings);
    read_limits(alarms, "respiration", settings.respiration, {2, 150});
    read_limits(alarms, "temperature", settings.temperature_c, {25, 45});
    read_limits(alarms, "pressure", settings.systolic_mmhg, {30, 260});
    alarms.read("spo2_low", settings.spo2.low, 50, 99);
    alarms.read("cardiac_output_low", settings.relative_cardiac_output.low, 0.1, 0.95);
    alarms.read("rate_delay_s", settings.rate_delay_s, 0, 120);
    alarms.read("movement_limit_s", settings.movement_limit_s, 30, 300);
    alarms.read("rousings", settings.rousings, 0, 20);
    if (const auto value = alarms.find("repeated_apnea")) {
        settings.repeated_apnea_sounds = value->choice<bool>({{"notice", false}, {"alarm", true}});
    } else if (alarms.find("rousings")) {
        // Whoever chose a number of rousings wants to hear of them.
        settings.repeated_apnea_sounds = true;
    }
    alarms.read("rousing_window_s", settings.rousing_window_s, 60, 3600);
    read_irregularity(alarms, "heart_irregular", settings.heart_irregular);
    read_irregularity(alarms, "respiration_irregular", settings.respiration_irregular);
    alarms.read("seizure", settings.seizure);
    alarms.read("prone", settings.prone);
    alarms.read("breath_tick", settings.breath_tick);
    alarms.read("battery_low_percent", settings.battery_low_percent, 1, 90);
    alarms.read("rearm_after_s", settings.rearm_after_s, 10, 600);
    alarms.read("gentle_burst_s", settings.gentle_burst_s, 0.1, 2);
    alarms.read("strong_burst_s", settings.strong_burst_s, 0.1, 2);
    alarms.read("listening_gap_s", settings.listening_gap_s, 3, 30);
}

/// A band that is given replaces the profile's, and with it the rates that can be measured.
void read_band(Section& detection, std::string_view key, Range allowed_hz, std::optional<Range>& band,
               Range& per_minute) {
    const auto value = detection.find(key);
    if (!value) {
        return;
    }
    const std::vector<Value> edges = value->list(2);
    if (edges.size() != 2) {
        value->fail("expected two frequencies in Hz, as in [0.4, 0.98]");
    }
    band = {edges[0].number(allowed_hz.low, allowed_hz.high), edges[1].number(allowed_hz.low, allowed_hz.high)};
    if (band->high < 1.5 * band->low) {
        value->fail("expected the second frequency to be at least 1.5 times the first");
    }
    per_minute = {band->low * 60, band->high * 60};
}

}  // namespace

PipelineSettings read_pipeline_settings(Section& root) {
    using enum Profile;
    Profile profile = infant;
    if (const auto value = root.find("profile")) {
        profile = value->choice<Profile>(
            {{name(infant), infant}, {name(child), child}, {name(adult), adult}, {name(classic), classic}});
    }
    PipelineSettings settings = defaults_for(profile);
    DetectionSettings& detection = settings.detection;
    root.section("detection", [&](Section& section) {
        read_band(section, "breathing_band_hz", {0.05, 2}, detection.breathing_band_hz, detection.breaths_per_minute);
        read_band(section, "heart_band_hz", {0.4, 4.5}, detection.heart_band_hz, detection.beats_per_minute);
        section.read("airway_share", detection.airway_share, 0.05, 0.9);
    });
    root.section("alarms", [&](Section& section) { read_alarms(section, settings.alarms); });
    read_worn_settings(root, detection.worn);
    return settings;
}

}  // namespace bedwatch::config

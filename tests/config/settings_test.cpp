#include "config/settings.hpp"

#include <doctest/doctest.h>

using namespace bedwatch;

namespace {

std::string refusal(std::string_view yaml, const std::vector<std::string>& overrides = {}) {
    try {
        config::parse(yaml, {.path = "cot.yaml", .overrides = overrides});
    } catch (const config::Error& error) {
        return error.what();
    }
    return "accepted";
}

std::string as_utf16(std::string_view ascii) {
    std::string bytes = "\xFF\xFE";
    for (const char letter : ascii) {
        bytes += {letter, '\0'};
    }
    return bytes;
}

}  // namespace

TEST_CASE("an empty file gives the infant profile and no sensor") {
    const config::Settings settings = config::parse("");
    CHECK(settings.pipeline.alarms.apnea_s == Ladder{12, 15, 20});
    CHECK(settings.pipeline.alarms.heart_rate.low == 80);
    CHECK(settings.devices.sensors.empty());
}

TEST_CASE("the file overrides the profile, and the command line the file") {
    const auto alarms =
        config::parse("profile: child\nalarms: {heart_rate_low: 60, rate_delay_s: 9, heart_rate_high: off}",
                      {.profile = "adult", .overrides = {"alarms.rate_delay_s=0", "alarms.no_heartbeat_s=4"}})
            .pipeline.alarms;
    CHECK(alarms.apnea_s == Ladder{20, 25, 30});
    CHECK(alarms.heart_rate.low == 60);
    CHECK_FALSE(alarms.heart_rate.high);
    CHECK(alarms.rate_delay_s == 0);
    CHECK(alarms.no_heartbeat_s == Ladder{4, 4, 4});
}

TEST_CASE("the siren's heart rate follows a low limit that is set under it, unless it is given") {
    const auto very_low = [](std::string_view yaml) { return config::parse(yaml).pipeline.alarms.heart_rate_very_low; };
    CHECK(very_low("alarms: {heart_rate_low: 70}") == 60);
    CHECK(very_low("alarms: {heart_rate_low: 60}") == 45);
    CHECK_FALSE(very_low("alarms: {heart_rate_low: off}"));
    CHECK(very_low("alarms: {heart_rate_low: off, heart_rate_very_low: 50}") == 50);
    CHECK(refusal("alarms: {heart_rate_very_low: 90}").ends_with("no higher than heart_rate_low (80)"));
}

TEST_CASE("an adult's repeated pauses sound when the file asks for that, or counts them") {
    const auto sounds = [](const std::string& alarms) {
        return config::parse("profile: adult\nalarms: {" + alarms + "}").pipeline.alarms.repeated_apnea_sounds;
    };
    CHECK_FALSE(sounds(""));
    CHECK(sounds("repeated_apnea: alarm"));
    CHECK(sounds("rousings: 4"));
    CHECK_FALSE(sounds("rousings: 4, repeated_apnea: notice"));
}

TEST_CASE("a file reads the same however it was saved") {
    const std::string plain = "bed: cot-1\nprofile: adult\nalarms:\n  seizure: true\n  apnea_s: [6, 8, 10.5]\n";
    for (const std::string& yaml :
         {plain, "\xEF\xBB\xBF" + plain, as_utf16(plain), "---\n" + plain + "...\n", "# caf\xE9\n" + plain,
          std::string("Bed: cot-1\r\nPROFILE: Adult\r\nAlarms:\r\n  Seizure: Yes\r\n  apnea_s: ['6', 8, 10.5]"),
          std::string("{bed: cot-1, profile: adult, alarms: {seizure: on, apnea_s: [6, 8, 10.5]}}")}) {
        const config::Settings settings = config::parse(yaml);
        CHECK(settings.bed == "cot-1");
        CHECK(settings.pipeline.detection.profile == Profile::adult);
        CHECK(settings.pipeline.alarms.seizure);
        CHECK(settings.pipeline.alarms.apnea_s == Ladder{6, 8, 10.5});
    }
}

TEST_CASE("a mistake is refused with its file, line, key and cause") {
    const std::pair<std::string, std::string> cases[]{
        {"bed: a\nalarms:\n  apnoea_s: [2, 3, 4]",
         R"(cot.yaml:3: alarms: unknown key "apnoea_s"; did you mean "apnea_s"?)"},
        {"alarms:\n  apnea_s: [1, 5, 9]", R"(cot.yaml:2: alarms.apnea_s.0: expected a number from 2 to 60, found "1")"},
        {"alarms: {apnea_s: [20, 15, 12]}", "rising order"},
        {"alarms: {apnea_s: [12, 15]}", "three times"},
        {"alarms: {apnea_s: [12,5, 15, 20]}", "decimal comma"},
        {"alarms:\n  rate_delay_s: 2,5", "decimal comma"},
        {"alarms: {rate_delay_s: 2,5}", "decimal comma"},
        {"alarms: {rate_delay_s: .nan}", "expected a number"},
        {"alarms:\n  heart_rate_low:", "found nothing"},
        {"alarms: {heart_rate_low: 230}", "to be below heart_rate_high"},
        {"alarms: {seizure: maybe}", "expected true or false"},
        {"alarms:\n\tseizure: true", "cot.yaml:2: indented with a tab"},
        {"bed: a\nBed: b", "cot.yaml:2: the key \"Bed\" is repeated; it first stands at cot.yaml:1"},
        {"bed: a\n---\nbed: b", "a second document"},
        {"bed: a/b", "cot.yaml:1: bed: expected a name"},
        {"bed: caf\xE9", "cot.yaml:1"},
        {"profile: baby", "expected one of infant, child, adult, classic"},
        {"alarms: [", "not valid YAML"},
        {"just words", "key: value"},
        {"detection: {heart_band_hz: [2, 1]}", "at least 1.5 times"},
        {"a: " + std::string(100, '['), "nested more than 16"},
        {"a: &a [*a]", "refers to the value that contains it"},
        {std::string(600'000, '#'), "too large"},
    };
    for (const auto& [yaml, cause] : cases) {
        const std::string message = refusal(yaml);
        INFO(message);
        CHECK(message.find(cause) != std::string::npos);
    }
}

TEST_CASE("a relative file is looked for beside the settings") {
    const config::Source source{.path = BEDWATCH_SOURCE_DIR "/config/cot.yaml"};
    CHECK(config::parse("mqtt: {ca_file: bedwatch.yaml}", source).mqtt.ca_file == BEDWATCH_SOURCE_DIR
          "/config/bedwatch.yaml");
    CHECK(config::parse("mqtt: {ca_file: elsewhere.pem}", source).mqtt.ca_file == "elsewhere.pem");
}

TEST_CASE("an alias bomb is refused") {
    std::string yaml = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n";
    for (int level = 1; level < 12; ++level) {
        yaml += "a" + std::to_string(level) + ": &a" + std::to_string(level) + " [";
        for (int item = 0; item < 9; ++item) {
            yaml += "*a" + std::to_string(level - 1) + ",";
        }
        yaml += "]\n";
    }
    CHECK(refusal(yaml).find("with aliases expanded") != std::string::npos);
}

TEST_CASE("a key in the wrong section is told its right one") {
    CHECK(refusal("apnea_s: 15") == R"(cot.yaml:1: unknown key "apnea_s"; it belongs under "alarms")");
    CHECK(refusal("", {"max_days=3"}) == R"(--set: unknown key "max_days"; it belongs under "storage")");
    const std::pair<std::string, std::string> cases[]{
        {"alarms: {Profile: adult}", "at the top level"},
        {"mqtt: {storage: {dir: a}}", "at the top level"},
        {"detection: {heart_rate_low: 70}", R"(under "alarms")"},
        {"port: 1883", R"(under "mqtt" or under "station.hl7")"},
        {"station: {ntfy: a}", R"(under "station.push")"},
        {"siren: GPIO23", R"(under "outputs" or under "station.outputs")"},
        {"rate_hz: 250", R"(under "sensors")"},
        {"trigger: timer0", R"(under "sensors")"},
    };
    for (const auto& [yaml, place] : cases) {
        const std::string message = refusal(yaml);
        INFO(message);
        CHECK(message.ends_with("it belongs " + place));
    }
    CHECK(refusal("sensors: [{type: simulated, speed_hz: 1}]").find("did you mean") != std::string::npos);
}

TEST_CASE("a wrong override is blamed on --set") {
    CHECK(refusal("", {"alarms.rate_delay=3"}) ==
          R"(--set: alarms: unknown key "rate_delay"; did you mean "rate_delay_s"?)");
    CHECK(refusal("", {"alarms"}).find("expected KEY=VALUE") != std::string::npos);
    CHECK(refusal("alarms: {apnea_s: [2, 3, 4]}", {"alarms.apnea_s.3=9"}).find("in a list of 3") != std::string::npos);
}

#include <doctest/doctest.h>

#include "config/settings.hpp"

namespace bedwatch::config {
namespace {

template <typename Device>
Device only_sensor(const std::string& keys) {
    return std::get<Device>(parse("sensors: [{" + keys + "}]").devices.sensors.at(0).device);
}

TEST_CASE("the worn settings are read and bounded") {
    CHECK(parse("worn: {spo2_a: 104, spo2_b: 17, power_saving: yes, feedback: no}").pipeline.detection.worn ==
          WornSettings{104, 17, true, false});
    CHECK_THROWS_WITH(parse("worn: {spo2_b: -25}"), doctest::Contains("spo2_b"));
}

TEST_CASE("a wireless sensor names its topic, roles and rates") {
    const auto wireless = [](const std::string& keys) {
        return only_sensor<hal::WirelessSettings>("type: wireless, " + keys);
    };
    const hal::WirelessSettings settings = wireless("name: left, channels: {ECG: 250, ppg_ir: 100}");
    CHECK(settings.name == "left");
    CHECK(settings.channels.at(1).id == ChannelId{Role::ppg_ir});
    CHECK(settings.channels.at(1).rate_hz == 100);
    CHECK_THROWS_WITH(wireless("channels: {mat: 250}"), doctest::Contains("expected one of ecg"));
    CHECK_THROWS_WITH(wireless("channels: {ecg: 0}"), doctest::Contains("2000"));
    CHECK_THROWS_WITH(wireless("name: a/b, channels: {ecg: 250}"), doctest::Contains("MQTT topic"));
}

TEST_CASE("a simulated sensor's keys become a script") {
    const auto simulated = [](const std::string& keys) { return only_sensor<sim::Script>("type: simulated, " + keys); };
    const sim::Script script = simulated(
        "sleeper: adult, channels: {mat: {}, mat2: {rate_hz: 100, gain: -0.5}}, "
        "events: [{kind: apnea, at_s: 60, for_s: 40, value: 45, roused_by: strong}, {kind: rail, channel: mat2}]");
    CHECK(script.sleeper == sim::Sleeper::adult);
    CHECK(script.channels.at(1).gain == -0.5);
    CHECK(script.events.at(0).value == 45);
    CHECK(script.events.at(0).roused_by == sim::Shake::strong);
    CHECK(script.events.at(1).channel == ChannelId{Role::mat, 2});
    CHECK_THROWS_WITH(simulated("channels: [mat, mat]"), doctest::Contains("listed twice"));
    CHECK_THROWS_WITH(simulated("events: [{kind: heart_rate}]"), doctest::Contains("value"));
    CHECK_THROWS_WITH(simulated("events: [{kind: rail, channel: ecg}]"), doctest::Contains("this sensor's channels"));
}

}  // namespace
}  // namespace bedwatch::config

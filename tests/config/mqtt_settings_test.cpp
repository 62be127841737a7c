#include <doctest/doctest.h>

#include "config/settings.hpp"

namespace bedwatch::config {
namespace {

TEST_CASE("a certificate turns TLS on and moves the port") {
    const MqttSettings mqtt = parse("mqtt: {ca_file: ca.pem}").mqtt;
    CHECK(mqtt.tls);
    CHECK(mqtt.port == 8883);
    CHECK(parse("mqtt: {tls: yes, port: 1884}").mqtt.port == 1884);
    CHECK(!parse("mqtt: off").mqtt.enabled);
    CHECK(parse("mqtt: {allow_commands: [Pause]}").mqtt.allow_commands == std::vector<std::string>{"pause"});
}

TEST_CASE("broker settings that cannot work, or would leak, are refused") {
    for (const char* yaml : {"mqtt: {password: secret}", "mqtt: {password_file: p}", "mqtt: {cert_file: c}",
                             "mqtt: {ca_file: c, tls: no}", "mqtt: {host: 'mqtt://h'}", "mqtt: {port: 0}",
                             "mqtt: {allow_commands: [mute]}", "mqtt: {discovery_prefix: 'a/#'}"}) {
        INFO(yaml);
        CHECK_THROWS_AS(parse(yaml), Error);
    }
}

}  // namespace
}  // namespace bedwatch::config

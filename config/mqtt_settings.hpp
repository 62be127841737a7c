#pragma once

#include <string>
#include <vector>

namespace bedwatch::config {

class Section;

struct MqttSettings {
    bool enabled = true;  ///< false for `mqtt: off`
    std::string host = "localhost";
    int port = 1883;
    std::string username;
    std::string password_file;
    bool tls = false;
    std::string ca_file;  ///< empty for the system's authorities
    std::string cert_file;
    std::string key_file;

    /// Which of `guarded_commands` the hub obeys.
    std::vector<std::string> allow_commands;
    double listen_limit_s = 120;
    bool expect_station = false;
    double link_lost_after_s = 15;
    bool home_assistant = true;
    std::string discovery_prefix = "homeassistant";

    bool operator==(const MqttSettings&) const = default;
};

/// The commands that silence, disarm, desensitise or eavesdrop, and so are off until allowed.
const std::vector<std::string_view>& guarded_commands();

/// Reads its own keys from the top level of the file.
void read_mqtt_settings(Section& root, MqttSettings& settings);

}  // namespace bedwatch::config

#include "daemon/station/station.hpp"
#include "daemon/service/curl_handle.hpp"

#include <iostream>
#include <memory>

#include "daemon/cli/check/terminal.hpp"
#include "daemon/cli/subcommand.hpp"
#include "daemon/station/push/post.hpp"
#include "daemon/station/web/password.hpp"

namespace bedwatch::cli {
namespace {

/// Urgent like a real alarm, since what needs trying is whether that wakes someone.
int send_test_push(const config::PushSettings& push) {
    if (push.targets.empty()) {
        throw config::Error("there is nowhere to push to: set station.push.ntfy or station.push.webhook");
    }
    bool all_sent = true;
    for (const config::PushTarget& target : push.targets) {
        const std::string problem = station::send_test(target, push, station::Priority::urgent);
        std::cout << station::describe(target) << ": " << (problem.empty() ? "sent" : "FAILED: " + problem) << '\n';
        all_sent = all_sent && problem.empty();
    }
    return all_sent ? 0 : 1;
}

}  // namespace

Subcommand station_command() {
    struct Choices {
        bool hash_password = false;
        bool test_push = false;
    };
    const auto choices = std::make_shared<Choices>();
    return {
        "station",
        "Watch one or many hubs: sound their alarms, serve the page, push to phones",
        {{"--hash-password", "Ask for a password and print its hash, for station.password_hash or an account",
          &choices->hash_password},
         {"--test-push", "Send a test alarm to each phone and webhook, and say what happened", &choices->test_push}},
        [choices](const config::Source& source) {
            if (choices->hash_password) {
                std::cout << station::hash_password(ask_for_password()) << '\n';
                return 0;
            }
            const config::Settings settings = config::load(source, config::Fallback::installed_file);
            if (!settings.station.push.flaw.empty()) {
                throw config::Error(settings.station.push.flaw);
            }
            if (choices->test_push) {
                return send_test_push(settings.station.push);
            }
            // Now, so that the first push of an alarm is not the one to find it missing.
            libcurl.load();
            station::run(settings);
            return 0;
        }};
}

}  // namespace bedwatch::cli

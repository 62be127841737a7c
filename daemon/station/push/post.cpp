#include "daemon/station/push/post.hpp"

#include <algorithm>

#include "daemon/service/curl_handle.hpp"
#include "daemon/service/json_value.hpp"
#include "daemon/service/log.hpp"
#include "hal/os/clock.hpp"
#include "hal/os/strings.hpp"
#include "hal/os/whole_file.hpp"

namespace bedwatch::station {
namespace {

/// ntfy turns a message of over 4,096 bytes into an attachment, and a phone shows far less.
constexpr std::size_t max_message_bytes = 1500;
constexpr long post_timeout_s = 10;

constexpr std::size_t max_error_bytes = 1000;

/// What is wrong comes first, since a locked phone shows little more.
std::string title_of(const Telling& item) {
    const Notification& notification = item.notification;
    const std::string name = notification.name + (notification.simulated ? " (simulated)" : "");
    if (item.over) {
        return name + ": the alarm is over";
    }
    if (!notification.headline.empty()) {
        return notification.headline + ": " + name;
    }
    const bool has_passed =
        notification.phase == Notification::Phase::alarm && notification.causes.empty() && !notification.bed.empty();
    return name + ": " + (has_passed ? "an alarm has not been acknowledged" : notification.state);
}

std::string words_of(const Telling& item) {
    const Notification& notification = item.notification;
    std::string words = (item.over ? "Was: " : "") + notification.text.substr(0, max_message_bytes / 2);
    words += words.ends_with('.') ? "" : ".";
    words += item.over || notification.advice.empty() ? "" : " " + notification.advice;
    return words + (notification.phase == Notification::Phase::alarm && !notification.bed.empty()
                        ? " (" + notification.state + ")"
                        : "");
}

std::string message_of(const Notice& notice) {
    std::string message;
    for (std::size_t index = 0; index < notice.items.size(); ++index) {
        const Telling& item = notice.items[index];
        const std::string line = (notice.items.size() > 1 ? item.notification.name + ": " : "") + words_of(item);
        if (message.size() + line.size() > max_message_bytes) {
            return message + "\nand " + std::to_string(notice.items.size() - index) + " more";
        }
        message += (index > 0 ? "\n" : "") + line;
    }
    return message;
}

std::string acknowledge_url(const std::string& page_url, const std::string& token) {
    const std::string base = page_url.substr(0, page_url.find_first_of("?#"));
    return base + (base.ends_with('/') ? "" : "/") + "api/acknowledge?token=" + token;
}

void write_ntfy_buttons(service::JsonWriter& json, const std::string& page_url, const std::string& token) {
    json.list("actions").object().field("action", "http").field("label", "Acknowledge");
    json.field("url", acknowledge_url(page_url, token)).field("method", "POST").field("clear", true).end();
    json.object().field("action", "view").field("label", "Open").field("url", page_url).end().end();
}

void write_webhook_beds(service::JsonWriter& json, const Notice& notice) {
    json.list("beds");
    for (const auto& [notification, over, priority, need] : notice.items) {
        json.object().field("bed", service::unless_empty(notification.bed)).field("name", notification.name);
        json.field("state", notification.state).field("text", notification.text);
        json.field("advice", service::unless_empty(over ? "" : notification.advice));
        json.field("over", over).field("simulated", notification.simulated).end();
    }
    json.end();
}

std::string bearer_token(const std::string& token_file) {
    std::string token = hal::read_small_file(token_file);
    token.erase(std::min(token.find_first_of("\r\n"), token.size()));
    if (token.empty()) {
        throw std::runtime_error(token_file + " has no token on its first line");
    }
    return token;
}

std::size_t keep_start_of_answer(char* data, std::size_t size, std::size_t count, void* target) {
    std::string& answer = *static_cast<std::string*>(target);
    answer.append(data, std::min(size * count, max_error_bytes - answer.size()));
    return size * count;
}

/// ntfy gives its reason in JSON. A proxy's page of HTML is left out.
std::string error_in(const std::string& answer) {
    constexpr std::size_t max_shown_bytes = 200;
    const auto json = service::JsonValue::parse_object(answer);
    const std::string text = json ? (*json)["error"].identifier() : answer.starts_with('<') ? "" : answer;
    const std::string_view shown =
        hal::trimmed(std::string_view(text).substr(0, std::min(text.find('\n'), max_shown_bytes)));
    return shown.empty() ? "" : ": " + service::one_printable_line(shown);
}

PostResult perform(const Post& post, const std::string& token) {
    const service::CurlHandle handle = service::make_curl_handle();
    CURL* curl = handle.get();
    const hal::Handle<curl_slist, &curl_slist_free_all> headers(
        curl_slist_append(nullptr, "Content-Type: application/json"));
    curl_easy_setopt(curl, CURLOPT_URL, post.url.c_str());
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, post.body.c_str());
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers.get());
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "bedwatch/" BEDWATCH_VERSION);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, post_timeout_s);
    std::string answer;
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, keep_start_of_answer);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &answer);
    if (!token.empty()) {
        curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, token.c_str());
    }
    if (const CURLcode code = curl_easy_perform(curl); code != CURLE_OK) {
        return {curl_easy_strerror(code)};
    }
    long status = 0;
    curl_off_t retry_after_s = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &retry_after_s);
    if (status / 100 == 2) {
        return {};
    }
    return {"the server answered " + std::to_string(status) + error_in(answer), static_cast<Seconds>(retry_after_s)};
}

}  // namespace

Post compose(const config::PushTarget& target, const Notice& notice, const std::string& page_url, Seconds wall,
             const std::string& token) {
    const std::size_t others = notice.items.size() - 1;
    service::JsonWriter body;
    body.object().field(
        "title", title_of(notice.items.front()) + (others > 0 ? ", and " + std::to_string(others) + " more" : ""));
    body.field("message", message_of(notice)).field("priority", static_cast<int>(notice.priority));
    if (!page_url.empty()) {
        body.field("click", page_url);
    }
    const bool has_button = !page_url.empty() && !token.empty();
    if (target.kind == config::PushTarget::Kind::webhook) {
        if (has_button) {
            body.field("acknowledge_url", acknowledge_url(page_url, token));
        }
        body.field("urgent", notice.priority == Priority::urgent).field("time", service::Decimals{wall, 3});
        write_webhook_beds(body, notice);
        return {target.url, body.finish()};
    }
    // ntfy takes JSON at its root only, with the topic inside.
    const std::size_t slash = target.url.rfind('/');
    body.field("topic", target.url.substr(slash + 1));
    if (has_button) {
        write_ntfy_buttons(body, page_url, token);
    }
    if (notice.priority != Priority::low) {
        body.list("tags").value(notice.priority == Priority::urgent ? "rotating_light" : "warning");
    }
    return {target.url.substr(0, slash + 1), body.finish()};
}

PostResult send(const Post& post, const std::string& token_file) {
    try {
        return perform(post, token_file.empty() ? "" : bearer_token(token_file));
    } catch (const std::runtime_error& error) {
        return {error.what()};
    }
}

std::string send_test(const config::PushTarget& target, const config::PushSettings& settings, Priority priority) {
    const Notification test{.name = "bedwatch",
                            .state = "TEST",
                            .text = priority == Priority::urgent ? "This is a test. An alarm arrives like this."
                                                                 : "This is a quiet test. An alarm is louder."};
    return send(compose(target, {{{test}}, priority}, settings.page_url, hal::wall_now()), target.token_file).problem;
}

std::string describe(const config::PushTarget& target) {
    std::string server = target.url.substr(target.url.find("://") + 3);
    server.erase(std::min(server.find_first_of("/?#"), server.size()));
    server.erase(0, server.rfind('@') + 1);
    return (target.kind == config::PushTarget::Kind::ntfy ? "ntfy at " : "webhook at ") + server;
}

}  // namespace bedwatch::station

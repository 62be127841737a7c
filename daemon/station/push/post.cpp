#include "daemon/station/push/post.hpp"

#include <algorithm>

#include "daemon/service/curl_handle.hpp"
#include "daemon/service/json_writer.hpp"
#include "hal/os/whole_file.hpp"

namespace bedwatch::station {
namespace {

/// ntfy turns a message of over 4,096 bytes into an attachment, and a phone shows far less.
constexpr std::size_t max_message_bytes = 1500;
constexpr long post_timeout_s = 10;

std::string headline(const Telling& item) {
    return item.notification.name + (item.notification.simulated ? " (simulated): " : ": ") + item.notification.state +
           (item.over ? " is over" : "");
}

std::string message_of(const Notice& notice) {
    std::string message;
    for (std::size_t index = 0; index < notice.items.size(); ++index) {
        const Telling& item = notice.items[index];
        const std::string line = (notice.items.size() > 1 ? headline(item) + ". " : "") + (item.over ? "Was: " : "") +
                                 item.notification.text.substr(0, max_message_bytes / 2);
        if (message.size() + line.size() > max_message_bytes) {
            return message + "\nand " + std::to_string(notice.items.size() - index) + " more";
        }
        message += (index > 0 ? "\n" : "") + line;
    }
    return message;
}

void write_webhook_beds(service::JsonWriter& json, const Notice& notice) {
    json.list("beds");
    for (const auto& [notification, over, priority, need] : notice.items) {
        json.object().field("bed", service::unless_empty(notification.bed)).field("name", notification.name);
        json.field("state", notification.state).field("text", notification.text);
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

std::size_t discard_answer(char* /*data*/, std::size_t size, std::size_t count, void* /*target*/) {
    return size * count;
}

PostResult perform(const Post& post, const std::string& token) {
    const service::CurlHandle handle = service::make_curl_handle();
    CURL* curl = handle.get();
    const std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers(
        curl_slist_append(nullptr, "Content-Type: application/json"), curl_slist_free_all);
    curl_easy_setopt(curl, CURLOPT_URL, post.url.c_str());
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, post.body.c_str());
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers.get());
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "bedwatch/" BEDWATCH_VERSION);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, post_timeout_s);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard_answer);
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
    return {"the server answered " + std::to_string(status), static_cast<Seconds>(retry_after_s)};
}

}  // namespace

Post compose(const config::PushTarget& target, const Notice& notice, const std::string& page_url, Seconds wall) {
    const std::size_t others = notice.items.size() - 1;
    service::JsonWriter body;
    body.object().field(
        "title", headline(notice.items.front()) + (others > 0 ? ", and " + std::to_string(others) + " more" : ""));
    body.field("message", message_of(notice)).field("priority", static_cast<int>(notice.priority));
    if (!page_url.empty()) {
        body.field("click", page_url);
    }
    if (target.kind == config::PushTarget::Kind::webhook) {
        body.field("urgent", notice.priority == Priority::urgent).field("time", service::Decimals{wall, 3});
        write_webhook_beds(body, notice);
        return {target.url, body.finish()};
    }
    // ntfy takes JSON at its root only, with the topic inside.
    const std::size_t slash = target.url.rfind('/');
    body.field("topic", target.url.substr(slash + 1));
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

std::string describe(const config::PushTarget& target) {
    std::string server = target.url.substr(target.url.find("://") + 3);
    server.erase(std::min(server.find_first_of("/?#"), server.size()));
    server.erase(0, server.rfind('@') + 1);
    return (target.kind == config::PushTarget::Kind::ntfy ? "ntfy at " : "webhook at ") + server;
}

}  // namespace bedwatch::station

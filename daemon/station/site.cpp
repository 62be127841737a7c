#include "daemon/station/site.hpp"

#include "daemon/mqtt/topics.hpp"
#include "daemon/service/embedded_files.hpp"
#include "daemon/service/log.hpp"
#include "hal/os/clock.hpp"
#include "pipeline/types/command.hpp"

namespace bedwatch::station {
namespace {

/// Pictures from elsewhere are the cameras.
constexpr const char* content_policy =
    "default-src 'self'; img-src 'self' http: https:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'";
/// The longest listen-in that a hub can be set to allow.
constexpr Seconds max_command_duration_s = 600;

Response static_file(const std::string& path) {
    static const Fields types{{".html", "text/html; charset=utf-8"},
                              {".css", "text/css; charset=utf-8"},
                              {".js", "text/javascript; charset=utf-8"},
                              {".svg", "image/svg+xml"}};
    const std::string name = path == "/" ? "/index.html" : path;
    const auto content = service::embedded_file("station/assets" + name);
    if (!content) {
        return refusal(404, "There is no such page");
    }
    return {.type = field(types, name.substr(name.rfind('.'))), .body = std::string(*content)};
}

Response event_stream(Stream stream) {
    return {.type = "text/event-stream", .headers = {{"X-Accel-Buffering", "no"}}, .stream = std::move(stream)};
}

Response outcome(bool accepted, const std::string& reason = "") {
    service::JsonWriter json;
    return {.body = json.object().field("accepted", accepted).field("reason", service::unless_empty(reason)).finish()};
}

}  // namespace

/// Browsers share cookies between ports, so two stations on one machine need two names.
Site::Site(const config::WebSettings& settings, const std::string& secret, StationController& controller, Feed& feed)
    : controller_(controller),
      feed_(feed),
      guard_(settings.hosts),
      sessions_(settings.password_hash, secret),
      tls_(!settings.cert_file.empty()),
      cookie_name_("bedwatch-" + std::to_string(settings.port)) {}

Response Site::handle(const Request& request) {
    Response response = route(request);
    response.headers.insert({{"Cache-Control", "no-store"},
                             {"Content-Security-Policy", content_policy},
                             {"Cross-Origin-Resource-Policy", "same-origin"},
                             {"Referrer-Policy", "same-origin"},
                             {"X-Content-Type-Options", "nosniff"}});
    return response;
}

Response Site::route(const Request& request) {
    if (auto refused = guard_.check(request)) {
        return *refused;
    }
    const bool reads = request.method == "GET" || request.method == "HEAD";
    if (!reads && request.method != "POST") {
        Response response = refusal(405, "Only GET and POST are served");
        response.headers["Allow"] = "GET, HEAD, POST";
        return response;
    }
    if (!request.path.starts_with("/api/")) {
        return reads ? static_file(request.path) : refusal(404, "There is no such command");
    }
    const bool signs_in = !reads && request.path == "/api/sign-in";
    if (sessions_.needs_password() && !signs_in &&
        !sessions_.is_valid(field(request.cookies, cookie_name_), hal::wall_now())) {
        return refusal(401, "Sign in first");
    }
    return reads ? get(request) : post(request);
}

Response Site::get(const Request& request) {
    const std::string& path = request.path;
    if (path == "/api/beds") {
        return {.body = controller_.beds_json()};
    }
    if (path == "/api/station") {
        return {.body = controller_.station_json()};
    }
    if (path == "/api/session") {
        return with_ticket(
            {.body = service::JsonWriter().object().field("password", sessions_.needs_password()).finish()});
    }
    if (path == "/api/events") {
        return event_stream([this, place = std::uint64_t{0}]() mutable { return feed_.read_ward(place); });
    }
    const std::string bed = field(request.query, "bed");
    if (path == "/api/history") {
        auto history = controller_.history_json(bed);
        return history ? Response{.body = std::move(*history)} : refusal(404, "There is no such bed");
    }
    if (path == "/api/waveform" || path == "/api/audio") {
        return controller_.knows(bed) ? live_stream(mqtt::topic(bed, path.substr(path.rfind('/') + 1)))
                                      : refusal(404, "There is no such bed");
    }
    return refusal(404, "There is no such page");
}

Response Site::live_stream(const std::string& topic) {
    return event_stream([this, topic, subscription = controller_.watch(topic), place = std::uint64_t{0}]() mutable {
        return feed_.read_live(topic, place);
    });
}

Response Site::post(const Request& request) {
    const auto body = service::JsonValue::parse_object(request.body);
    if (!body) {
        return refusal(400, "The body must be a JSON object");
    }
    if (request.path == "/api/sign-in") {
        return sign_in(request, *body);
    }
    if (request.path == "/api/sign-out") {
        return {.body = "{}", .headers = {{"Set-Cookie", cookie("", 0)}}};
    }
    return request.path == "/api/command" ? command(request, *body) : refusal(404, "There is no such command");
}

Response Site::sign_in(const Request& request, const service::JsonValue& body) {
    const auto password = body["password"].text();
    if (!password || !sessions_.needs_password()) {
        return refusal(400, password ? "This station has no password" : "The body must give a password");
    }
    const auto attempt = sessions_.attempt(request.peer, *password, hal::monotonic_now());
    if (attempt == Sessions::Attempt::too_many) {
        Response response = refusal(429, "Too many attempts. Wait half a minute.");
        response.headers["Retry-After"] = std::to_string(Sessions::retry_after_s);
        return response;
    }
    if (attempt == Sessions::Attempt::wrong) {
        service::log_warning("Wrong password from {}", request.peer);
        return refusal(401, "Wrong password");
    }
    return with_ticket({.body = "{}"});
}

Response Site::command(const Request& request, const service::JsonValue& body) {
    const std::string word = body["command"].text().value_or("");
    const auto bed = body["bed"].text();
    const auto duration_s = body["duration_s"].number();
    if (!parse_command_kind(word) && word != "listen" && word != "forget") {
        return refusal(400, "There is no such command");
    }
    // A mistyped `bed` must not turn one bed's acknowledgement into the whole ward's.
    if (body.items().size() != 1U + (bed ? 1U : 0U) + (duration_s ? 1U : 0U)) {
        return refusal(400, "The fields are command and bed, which are text, and duration_s, a number");
    }
    if (duration_s && (*duration_s < 0 || *duration_s > max_command_duration_s)) {
        return refusal(400, "duration_s must be from 0 to 600");
    }
    if (bed ? !controller_.knows(*bed) : word != "acknowledge" && word != "self-test") {
        return bed ? refusal(404, "There is no such bed") : refusal(400, "This command needs a bed");
    }
    service::log_info("{} for {}, from {}", word, bed.value_or("the station"), request.peer);
    if (!bed && word == "acknowledge") {
        return outcome(true, controller_.acknowledge_all_and_wait());
    }
    if (!bed) {
        controller_.request_self_test();
        return outcome(true);
    }
    if (word == "forget") {
        const auto why_not = controller_.forget(*bed);
        return outcome(!why_not, why_not.value_or(""));
    }
    const auto reply = controller_.command(*bed, {word, duration_s});
    return reply ? outcome(reply->accepted, reply->reason) : outcome(false, "the hub does not answer");
}

Response Site::with_ticket(Response response) const {
    if (sessions_.needs_password()) {
        response.headers["Set-Cookie"] = cookie(sessions_.ticket(hal::wall_now()), Sessions::lifetime_s);
    }
    return response;
}

std::string Site::cookie(const std::string& ticket, int lifetime_s) const {
    return cookie_name_ + "=" + ticket + "; Max-Age=" + std::to_string(lifetime_s) +
           "; Path=/; HttpOnly; SameSite=Strict" + (tls_ ? "; Secure" : "");
}

}  // namespace bedwatch::station

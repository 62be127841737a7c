#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "config/station_settings.hpp"

namespace bedwatch::station {

using Fields = std::map<std::string, std::string, std::less<>>;

struct Request {
    std::string method;
    std::string path;
    std::string peer;  ///< the client's address
    Fields headers;    ///< names in lower case
    Fields query;
    Fields cookies;
    std::string body;
};

/// Empty when there is no such field.
std::string field(const Fields& fields, std::string_view name);

/// Waits for the next piece of an endless body; nothing ends it.
using Stream = std::function<std::optional<std::string>()>;

struct Response {
    unsigned status = 200;
    std::string type = "application/json";
    std::string body;
    Fields headers;
    Stream stream;  ///< in place of `body`
};

/// A JSON body of the form {"error": why}.
Response refusal(unsigned status, std::string_view why);

/// A command or a password is a hundredth of this.
inline constexpr std::size_t max_body_bytes = 4096;

/// Serves each connection on a thread of its own, so a handler may wait and a slow client delays no other.
class HttpServer {
public:
    using Handler = std::function<Response(const Request&)>;

    /// Throws if it cannot listen.
    HttpServer(const config::WebSettings& settings, Handler handler);
    /// Waits for the handlers and streams under way.
    ~HttpServer();
    HttpServer(const HttpServer&) = delete;
    HttpServer& operator=(const HttpServer&) = delete;

    /// Where a browser on this machine finds it.
    const std::string& url() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace bedwatch::station

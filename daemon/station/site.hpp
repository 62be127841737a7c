#pragma once

#include "daemon/service/json_value.hpp"
#include "daemon/station/station_controller.hpp"
#include "daemon/station/web/origin.hpp"
#include "daemon/station/web/sessions.hpp"

namespace bedwatch::station {

/// Answers every request: the page's files, signing in, and the API that docs/station.md lists.
class Site {
public:
    Site(const config::WebSettings& settings, const std::string& secret, StationController& controller, Feed& feed);

    Response handle(const Request& request);

private:
    Response route(const Request& request);
    Response get(const Request& request);
    Response post(const Request& request);
    Response sign_in(const Request& request, const service::JsonValue& body);
    Response command(const Request& request, const service::JsonValue& body);
    Response live_stream(const std::string& topic);
    Response with_ticket(Response response) const;
    std::string cookie(const std::string& ticket, int lifetime_s) const;

    StationController& controller_;
    Feed& feed_;
    OriginGuard guard_;
    Sessions sessions_;
    bool tls_;
    std::string cookie_name_;
};

}  // namespace bedwatch::station

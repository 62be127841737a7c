#include "daemon/station/web/origin.hpp"

#include <arpa/inet.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "hal/os/strings.hpp"

namespace bedwatch::station {

OriginGuard::OriginGuard(const std::vector<std::string>& hosts) {
    std::array<char, 256> buffer{};
    gethostname(buffer.data(), buffer.size() - 1);
    const std::string own_name = hal::lowered(buffer.data());
    hosts_ = {"localhost", own_name, own_name + ".local"};
    std::ranges::transform(hosts, std::back_inserter(hosts_), hal::lowered);
}

/// DNS rebinding needs a name that a stranger controls, so a numeric address is always safe.
bool OriginGuard::knows_host(const std::string& host_header) const {
    in6_addr bytes{};
    if (host_header.starts_with('[')) {
        return inet_pton(AF_INET6, host_header.substr(1, host_header.find(']') - 1).c_str(), &bytes) == 1;
    }
    const std::string name = host_header.substr(0, host_header.find(':'));
    return inet_pton(AF_INET, name.c_str(), &bytes) == 1 || std::ranges::count(hosts_, name) > 0;
}

std::optional<Response> OriginGuard::check(const Request& request) const {
    const std::string host = hal::lowered(field(request.headers, "host"));
    if (!knows_host(host)) {
        return refusal(403, "The station does not go by this host name; add it to station.hosts");
    }
    if (!request.path.starts_with("/api/")) {
        return std::nullopt;
    }
    const std::string origin = hal::lowered(field(request.headers, "origin"));
    const std::string site = field(request.headers, "sec-fetch-site");
    if ((!origin.empty() && origin != "http://" + host && origin != "https://" + host) ||
        (!site.empty() && site != "same-origin" && site != "none")) {
        return refusal(403, "Requests from other sites are refused");
    }
    // A browser sends this type to another site only with that site's leave, which is never given here.
    if (request.method == "POST" &&
        !hal::lowered(field(request.headers, "content-type")).starts_with("application/json")) {
        return refusal(415, "The Content-Type must be application/json");
    }
    return std::nullopt;
}

}  // namespace bedwatch::station

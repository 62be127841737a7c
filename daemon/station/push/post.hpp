#pragma once

#include "config/station_settings.hpp"
#include "daemon/station/push/pager.hpp"

namespace bedwatch::station {

/// An HTTP POST of JSON.
struct Post {
    std::string url;
    std::string body;
};

/// Words a notice for ntfy or for a webhook. Names stand only in the JSON, never in a header.
Post compose(const config::PushTarget& target, const Notice& notice, const std::string& page_url, Seconds wall);

struct PostResult {
    std::string problem;  ///< empty when delivered
    Seconds retry_after_s = 0;
};

/// Blocks for up to 10 s. The token file is read each time, so it can be changed without a restart.
PostResult send(const Post& post, const std::string& token_file);

/// The kind and the server. The rest of an address is as good as a password, so it is kept out of logs.
std::string describe(const config::PushTarget& target);

}  // namespace bedwatch::station

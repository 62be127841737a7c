#pragma once

#include <map>
#include <mutex>
#include <string>

#include "daemon/service/token_bucket.hpp"

namespace bedwatch::station {

/// Checks passwords and the signed tickets given for them. A ticket outlives the process, so a screen
/// on a wall carries on after a restart; a new password or secret voids them all.
class Sessions {
public:
    /// A page that stays open renews its ticket long before this.
    static constexpr int lifetime_s = 30 * 24 * 3600;

    Sessions(std::string password_hash, const std::string& secret);

    bool needs_password() const { return !password_hash_.empty(); }

    /// After a burst that allows for typing errors, an address gets one attempt in this time: under 3,000 a day.
    static constexpr int retry_after_s = 30;

    enum class Attempt : std::uint8_t { accepted, wrong, too_many };
    Attempt attempt(const std::string& peer, const std::string& password, Seconds now);

    std::string ticket(Seconds wall_time) const;
    bool is_valid(const std::string& ticket, Seconds wall_time) const;

private:
    struct Peer {
        service::TokenBucket attempts;
        Seconds last_admitted = never;
    };

    std::string signed_ticket(long long expiry) const;
    bool admit(const std::string& peer, Seconds now);

    std::string password_hash_;
    std::string key_;
    std::mutex limits_mutex_;
    std::map<std::string, Peer> peers_;
    service::TokenBucket all_attempts_;
    std::mutex hashing_mutex_;  ///< one hash at a time bounds their memory
};

}  // namespace bedwatch::station

#pragma once

#include <cstdint>
#include <vector>

#include "daemon/service/token_bucket.hpp"

namespace bedwatch::station {

/// What a message is for, from least to most needed.
enum class Need : std::uint8_t { quiet, repeat, alert, unwatched, siren };

/// Shares out a service's daily messages, so that lesser ones cannot use up those that graver ones need.
class Quota {
public:
    /// 0 is no limit.
    explicit Quota(int daily_limit);

    bool allows(Need need, Seconds now) const;
    void spend(Need need, Seconds now);

private:
    std::vector<service::TokenBucket> shares_;  ///< by need; the siren's is all that the others leave
};

}  // namespace bedwatch::station

#pragma once

#include <algorithm>

#include "pipeline/types/samples.hpp"

namespace bedwatch::service {

/// Lets a burst through, then a steady rate.
class TokenBucket {
public:
    TokenBucket(double per_second, double burst) : per_second_(per_second), burst_(burst) {}

    bool has(Seconds now) const { return tokens_at(now) >= 1; }

    bool take(Seconds now) {
        tokens_ = tokens_at(now);
        filled_ = now;
        if (tokens_ < 1) {
            return false;
        }
        tokens_ -= 1;
        return true;
    }

private:
    double tokens_at(Seconds now) const { return std::min(burst_, tokens_ + (now - filled_) * per_second_); }

    double per_second_;
    double burst_;
    double tokens_ = 0;
    Seconds filled_ = never;
};

}  // namespace bedwatch::service

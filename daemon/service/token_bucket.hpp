#pragma once

#include <algorithm>

#include "pipeline/types/samples.hpp"

namespace bedwatch::service {

/// Lets a burst through, then a steady rate.
class TokenBucket {
public:
    TokenBucket(double per_second, double burst) : per_second_(per_second), burst_(burst) {}

    bool take(Seconds now) {
        tokens_ = std::min(burst_, tokens_ + (now - filled_) * per_second_);
        filled_ = now;
        if (tokens_ < 1) {
            return false;
        }
        tokens_ -= 1;
        return true;
    }

private:
    double per_second_;
    double burst_;
    double tokens_ = 0;
    Seconds filled_ = never;
};

}  // namespace bedwatch::service

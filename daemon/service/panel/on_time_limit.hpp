#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch::service {

/// Cuts the agitator off when it has run too long, whatever it is asked to do, until it is given a rest.
class OnTimeLimit {
public:
    /// Longer than the gaps within a burst's pattern, so that a stuttering request is one run.
    static constexpr Seconds rest_s = 0.5;

    explicit OnTimeLimit(Seconds max_on_s) : max_on_s_(max_on_s) {}

    /// Whether it may run now.
    bool allow(bool wanted, Seconds now) {
        if (wanted && !wanted_ && now - released_at_ >= rest_s) {
            cut_at_ = now + max_on_s_;
        } else if (!wanted && wanted_) {
            released_at_ = now;
        }
        wanted_ = wanted;
        return wanted && now < cut_at_;
    }

    /// When the run under way must end.
    Seconds cut_at() const { return cut_at_; }

private:
    Seconds max_on_s_;
    bool wanted_ = false;
    Seconds released_at_ = never;
    Seconds cut_at_ = never;
};

}  // namespace bedwatch::service

#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch::hub {

/// Tells from the statuses of other boots on this bed's topic whether another hub has its name.
class NamesakeWatch {
public:
    void hear(Seconds now) {
        first_heard_ = now - last_heard_ > gone_after_s ? now : first_heard_;
        last_heard_ = now;
    }

    bool clash(Seconds now) const {
        return last_heard_ - first_heard_ >= min_overlap_s && now - last_heard_ <= gone_after_s;
    }

private:
    /// The last words of this hub's own previous run come all at once, if at all.
    static constexpr Seconds min_overlap_s = 2;
    /// Outlasts a reconnection or a restart of the other hub.
    static constexpr Seconds gone_after_s = 10;

    Seconds first_heard_ = 0;
    Seconds last_heard_ = never;
};

}  // namespace bedwatch::hub

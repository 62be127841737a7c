#pragma once

#include "daemon/hub/request.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::hub {

/// Numbers the statuses and remembers when the recent ones left. A message that quotes one can then be
/// dated without trusting anyone's wall clock.
class StatusLedger {
public:
    explicit StatusLedger(std::string boot) : latest_{std::move(boot)} {}

    const StatusMark& latest() const { return latest_; }

    void add(Seconds now) {
        ++latest_.seq;
        sent_.push(now);
    }

    /// `never` for a status of another boot, of long ago, or not yet sent.
    Seconds sent_at(const StatusMark& mark) const {
        if (mark.boot != latest_.boot || mark.seq > latest_.seq || latest_.seq - mark.seq >= sent_.size()) {
            return never;
        }
        return sent_.back(static_cast<std::size_t>(latest_.seq - mark.seq));
    }

private:
    StatusMark latest_;
    RingBuffer<Seconds, 256> sent_;
};

}  // namespace bedwatch::hub

#pragma once

#include "pipeline/types/ring_buffer.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::alarms {

/// Counts the times that the sleeper had to be roused, since a string of pauses is an emergency even
/// when each one ends.
class ApneaEpisodeCounter {
public:
    /// The level of `repeated_apnea`, if any.
    std::optional<int> update(Seconds now, bool rousing, const AlarmSettings& settings) {
        if (rousing && !was_rousing_) {
            starts_.push(now);
            int count = 0;
            for (std::size_t age = 0; age < starts_.size(); ++age) {
                count += now - starts_.back(age) <= settings.rousing_window_s ? 1 : 0;
            }
            if (settings.rousings > 0 && count >= settings.rousings) {
                level_ = count >= settings.rousings + more_for_siren ? 2 : 1;
            }
        }
        was_rousing_ = rousing;
        last_rousing_ = rousing ? now : last_rousing_;
        if (now - last_rousing_ > hold_s) {
            level_.reset();
        }
        return level_;
    }

    /// Someone has come. The count goes on, so the next pause escalates again.
    void acknowledge() { level_.reset(); }

private:
    static constexpr int more_for_siren = 2;

    /// After breathing has resumed: long enough to wake a carer.
    static constexpr Seconds hold_s = 60;

    RingBuffer<Seconds, 32> starts_;
    Seconds last_rousing_ = never;
    bool was_rousing_ = false;
    std::optional<int> level_;
};

}  // namespace bedwatch::alarms

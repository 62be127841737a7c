#pragma once

#include <optional>

#include "daemon/station/ward/notification.hpp"
#include "pipeline/types/outputs.hpp"

namespace bedwatch::station {

/// The station's alarm about itself: it has lost the broker, or the broker passes it no bed.
class StationAlarm {
public:
    StationAlarm(Seconds lost_after_s, Seconds now) : lost_after_s_(lost_after_s), broker_seen_(now), content_(now) {}

    void update(bool broker_connected, bool wants_a_bed, Seconds now);
    void acknowledge(Seconds now);

    bool broker_lost() const { return cause_ == Cause::broker_lost; }
    bool no_bed() const { return cause_ == Cause::no_bed; }
    Sound sound() const;

    /// Its end is held back until `beds_settled`, lest it be read as theirs.
    std::optional<Notification> notification(bool beds_settled) const;

private:
    enum class Cause : std::uint8_t { none, no_bed, broker_lost };

    Seconds lost_after_s_;
    Seconds broker_seen_;
    Seconds content_;  ///< when it last had a bed, or no broker to expect one from
    Cause cause_ = Cause::none;
    Seconds acknowledged_ = never;
    bool audio_paused_ = false;
    std::uint64_t episode_ = 0;
};

}  // namespace bedwatch::station

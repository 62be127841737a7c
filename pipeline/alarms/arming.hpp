#pragma once

#include "pipeline/alarms/contact.hpp"
#include "pipeline/fusion/vitals.hpp"

namespace bedwatch::alarms {

/// Decides when the pressure switch, or life sensed in standby, should arm or disarm the hub.
/// Silence alone never disarms it.
class Arming {
public:
    enum class Verdict : std::uint8_t { none, arm, arm_on_life, disarm };

    struct Situation {
        bool armed = true;
        bool in_trouble = false;  ///< an alert is running, or breathing has already paused
        Seconds rearm_after_s = 0;
    };

    explicit Arming(Seconds start) : now_(start) {}

    void set_switch(bool closed) { switch_.set(closed, now_); }
    Verdict update(Seconds now, const fusion::Vitals& vitals, const Situation& situation);

    /// The switch has opened, and the hub is listening for whether the bed is really empty.
    bool leaving() const { return opened_at_.has_value(); }

    /// A person has armed or disarmed the hub, which outranks whatever the switch has said so far.
    void overrule();

private:
    Verdict watch_leaving(const fusion::Vitals& vitals);

    /// A sleeper shifting on the switch opens it for less than this.
    Contact switch_{0.5};
    Seconds now_;
    std::optional<Seconds> opened_at_;
    bool was_closed_ = false;
    bool overruled_ = false;
    Seconds breathing_for_s_ = 0;
};

}  // namespace bedwatch::alarms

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
        bool in_trouble = false;  ///< an alert is running, or breathing or the heart is already failing
        Seconds rearm_after_s = 0;
    };

    explicit Arming(Seconds start) : now_(start) {}

    void set_switch(bool closed) { switch_.set(closed, now_); }
    Verdict update(Seconds now, const fusion::Vitals& vitals, const Situation& situation);

    /// The switch has opened on a living sleeper, and the hub is listening for whether the bed is really empty.
    bool leaving() const { return opened_at_.has_value(); }

    /// A person has armed or disarmed the hub, which outranks whatever the switch has said so far.
    void overrule();

private:
    Verdict watch_leaving(const fusion::Vitals& vitals);
    Verdict watch_standby(const fusion::Vitals& vitals, Seconds elapsed_s, Seconds rearm_after_s);

    /// A sleeper shifting on the switch opens it for less than this.
    static constexpr Seconds settle_s = 0.5;

    Contact switch_{settle_s};
    Seconds now_;
    std::optional<Seconds> opened_at_;
    /// A sleeper who was well until the switch opened gave a beat, or else a breath, after these.
    Seconds beat_due_ = never;
    Seconds breath_due_ = never;
    Seconds beat_interval_s_ = 0;
    Seconds breath_interval_s_ = 0;
    bool open_ = false;
    bool was_closed_ = false;
    bool overruled_ = false;
    Seconds alive_for_s_ = 0;
};

}  // namespace bedwatch::alarms

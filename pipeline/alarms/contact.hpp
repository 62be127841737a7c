#pragma once

#include "pipeline/types/samples.hpp"

namespace bedwatch::alarms {

/// A switch or button with its bounce removed.
class Contact {
public:
    explicit Contact(Seconds settle_s) : settle_s_(settle_s) {}

    void set(bool closed, Seconds now) {
        if (closed != raw_) {
            raw_ = closed;
            changed_at_ = now;
        }
    }

    /// The new state, once each time that it has settled; the first state counts too.
    std::optional<bool> take_change(Seconds now) {
        if (raw_ == settled_ || now - changed_at_ < settle_s_) {
            return std::nullopt;
        }
        settled_ = raw_;
        return settled_;
    }

private:
    Seconds settle_s_;
    Seconds changed_at_ = never;
    std::optional<bool> raw_;
    std::optional<bool> settled_;
};

/// Tells a press of the button from a long hold.
class Button {
public:
    enum class Gesture : std::uint8_t { none, press, hold };

    void set(bool pressed, Seconds now) { contact_.set(pressed, now); }

    Gesture take_gesture(Seconds now) {
        if (const auto pressed = contact_.take_change(now)) {
            // A button that is down from the start is stuck or miswired, and must not disarm the hub.
            const bool real_press = *pressed && was_released_;
            was_released_ |= !*pressed;
            hold_due_ = real_press ? std::optional(now + hold_s) : std::nullopt;
            return real_press ? Gesture::press : Gesture::none;
        }
        if (hold_due_ && now >= *hold_due_) {
            hold_due_.reset();
            return Gesture::hold;
        }
        return Gesture::none;
    }

private:
    /// Too long to happen by a fumble in the dark.
    static constexpr Seconds hold_s = 3;

    Contact contact_{0.04};
    std::optional<Seconds> hold_due_;
    bool was_released_ = false;
};

}  // namespace bedwatch::alarms

#pragma once

#include <cmath>

#include "pipeline/alarms/alarm_controller.hpp"

namespace bedwatch::testing {

/// The alarm controller with made-up vitals, on a simulated clock that ticks every 10 ms.
/// While `breathing` or `beating` is set, that rhythm was last seen just now.
struct AlarmRig {
    explicit AlarmRig(const PipelineSettings& settings = defaults_for(Profile::infant))
        : controller(settings, {.agitator = true, .sounder = true}, 0) {
        vitals.breathing = vitals.heart = {.status = SourceStatus::following};
    }

    AlarmRig& wait(Seconds duration_s) {
        for (const long end = ticks + std::lround(duration_s * 100); ticks < end;) {
            ++ticks;
            keep(vitals.breathing, breathing, breath_rate);
            keep(vitals.heart, beating, heart_rate);
            vitals.breathing.last_movement = moving ? now() : vitals.breathing.last_movement;
            keep(vitals.airflow, flowing, breath_rate);
            controller.update(now(), vitals);
            siren_s += outputs().siren ? 0.01 : 0;
            agitator_s += outputs().agitator ? 0.01 : 0;
        }
        return *this;
    }

    /// How long it took to reach a state; `limit_s` if it never came.
    Seconds wait_for(State wanted, Seconds limit_s = 200) {
        const Seconds from = now();
        while (state() != wanted && now() - from < limit_s - 0.005) {
            wait(0.01);
        }
        return state() == wanted ? now() - from : limit_s;
    }

    bool command(CommandKind kind, Seconds duration_s = max_pause_s) {
        const bool accepted = controller.command({kind, duration_s}).accepted;
        controller.update(now(), vitals);
        return accepted;
    }

    void unplug(bool unplugged) {
        vitals.breathing.status = vitals.heart.status = unplugged ? SourceStatus::failed : SourceStatus::following;
        vitals.sensor_fault = unplugged;
    }

    Seconds now() const { return static_cast<double>(ticks) / 100; }
    State state() const { return controller.state(); }
    const Outputs& outputs() const { return controller.outputs(); }

    Status status() const {
        Status status;
        controller.describe(vitals, status);
        return status;
    }

    std::optional<Alarm> alarm(AlarmKind kind) const {
        for (const Alarm& alarm : status().alarms) {
            if (alarm.kind == kind) {
                return alarm;
            }
        }
        return std::nullopt;
    }

    bool active(AlarmKind kind) const { return alarm(kind).value_or(Alarm{}).active; }

    alarms::AlarmController controller;
    fusion::Vitals vitals;
    long ticks = 0;
    bool breathing = true;
    bool beating = true;
    bool flowing = false;
    bool moving = false;
    float breath_rate = 30;
    float heart_rate = 120;
    Seconds siren_s = 0;
    Seconds agitator_s = 0;

private:
    void keep(fusion::Rhythm& rhythm, bool going, float per_minute) const {
        const bool seen = going && rhythm.status == SourceStatus::following;
        rhythm.last_counted = rhythm.last_event = seen ? now() : rhythm.last_event;
        rhythm.rate = seen ? std::optional(Reading{per_minute, 1, {}}) : std::nullopt;
    }
};

/// Within two ticks.
inline bool near(Seconds value, Seconds expected) { return std::abs(value - expected) < 0.025; }

}  // namespace bedwatch::testing

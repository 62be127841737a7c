#pragma once

#include "pipeline/alarms/alarm_manager.hpp"

namespace bedwatch::alarms {

/// The sounds and lights: what the alarms demand, less a pause, or else a self-test.
class Annunciator {
public:
    void pause(Seconds now, Seconds duration_s) { paused_until_ = now + duration_s; }
    void resume() { paused_until_ = never; }
    void start_self_test(Seconds now) { test_began_ = now; }

    /// Tells whoever is near that the hub no longer watches.
    void cue(Seconds now) { cue_began_ = now; }

    /// A new or graver alarm ends a pause and a self-test at once.
    void interrupt() { paused_until_ = test_began_ = never; }

    Outputs update(Seconds now, const AlarmManager::Demand& demand, bool all_well);

    std::optional<Seconds> paused_for_s(Seconds now) const {
        return now < paused_until_ ? std::optional(paused_until_ - now) : std::nullopt;
    }
    bool self_testing(Seconds now) const;

private:
    Seconds paused_until_ = never;
    Seconds test_began_ = never;
    Seconds cue_began_ = never;
    Sound sound_ = Sound::none;
    Seconds sound_began_ = 0;
};

}  // namespace bedwatch::alarms

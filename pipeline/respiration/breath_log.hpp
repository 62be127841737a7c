#pragma once

#include "pipeline/input/analyser.hpp"
#include "pipeline/respiration/breath_evidence.hpp"
#include "pipeline/respiration/breath_rate.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::respiration {

/// Turns the network's judgements into the times of breaths, and takes back those that it later thinks better of.
class BreathLog {
public:
    /// With `band_hz`, only breaths at a pace inside it count.
    BreathLog(Seconds frame_s, std::optional<Range> band_hz) : frame_s_(frame_s), band_hz_(band_hz) {}

    /// `judged` is the moment that the odds are about. Nothing new is written unless it is `credible`.
    void update(Seconds judged, const Activations& odds, bool credible);

    void take_back(Seconds since);

    /// What comes next does not follow on.
    void interrupt() { linked_ = false; }

    const HalfCycles& halves() const { return halves_; }
    const EventTimes& breaths() const { return breaths_; }
    Seconds last_effort() const { return efforts_.empty() ? never : efforts_.back(); }

private:
    void note_direction(Seconds time, bool rises);
    void judge_pace();

    Seconds frame_s_;
    std::optional<Range> band_hz_;
    HalfCycles halves_;
    EventTimes breaths_;
    RingBuffer<Seconds, 256> efforts_;
    bool in_band_ = true;
    bool linked_ = false;
};

}  // namespace bedwatch::respiration

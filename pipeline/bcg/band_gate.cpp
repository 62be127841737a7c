#include "pipeline/bcg/band_gate.hpp"

namespace bedwatch::bcg {

BandGate::BandGate(Range band_hz, bool with_crests) : band_hz_(band_hz) {
    if (with_crests) {
        peaks_.emplace(band_hz);
    }
}

void BandGate::step(const Block& block, const Context& context, const BeatDetector& whole) {
    const RhythmReport& beats = whole.report();
    const bool moved = beats.last_movement > std::exchange(report_.last_movement, beats.last_movement);
    if (peaks_) {
        peaks_->step(block, context, moved);
    }
    const RhythmReport& crests = peaks_ ? peaks_->report() : beats;
    // Whole beats that cease without a movement have stopped, whatever the band goes on to show.
    const bool crests_lead = !whole.locked() && (beats.last_movement > beats.last_event() ||
                                                 block.start - beats.last_event() > heart_remembered_s);
    const RhythmReport& leader = crests_lead ? crests : beats;
    judge_rhythm(beats.events);
    const bool passing = !whole.silent() && (crests_lead || inside_);
    if (passing) {
        pass_on(leader);
    }
    const bool rate_in_band = leader.per_minute && in_band(band_hz_, 60 / *leader.per_minute);
    report_.per_minute = passing && rate_in_band ? leader.per_minute : std::nullopt;
    report_.confidence = report_.per_minute ? leader.confidence : 0;
    report_.quality = std::max(beats.quality, crests.quality);
    report_.reason = leader.reason;
    report_.irregular = leader.irregular;
    report_.amplitude = beats.amplitude;
    report_.trace = crests.trace;
}

/// One missed or early beat in three changes nothing, but it takes all three to come back into the band.
void BandGate::judge_rhythm(const EventTimes& beats) {
    int inside = 0;
    for (std::size_t age = 0; age < 3 && age + 1 < beats.size(); ++age) {
        inside += in_band(band_hz_, beats.back(age) - beats.back(age + 1)) ? 1 : 0;
    }
    inside_ = inside >= (inside_ ? 2 : 3);
}

void BandGate::pass_on(const RhythmReport& from) {
    // A change of leader must not count one beat twice.
    const Seconds same_beat_s = 0.5 / band_hz_.high;
    if (from.last_event() > report_.last_event() + same_beat_s) {
        report_.events.push(from.last_event());
    }
    report_.last_effort = std::max(report_.last_effort, from.last_effort);
}

}  // namespace bedwatch::bcg

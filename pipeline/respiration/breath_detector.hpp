#pragma once

#include "pipeline/respiration/breath_band.hpp"
#include "pipeline/respiration/half_cycle_detector.hpp"

namespace bedwatch::respiration {

/// What else is known of the trace at one moment. Sizes are in the trace's units.
struct TraceFacts {
    float noise_rms = 0;
    float ripple = 0;      ///< the size of what is locked to the heartbeat
    float remnant = 0;     ///< the size of what may be left of a machine
    float vibration = 0;   ///< the usual strength of the heartbeat above the breathing band
    float local_span = 0;  ///< of the last seconds of the trace
    float repeats = 0;     ///< how well the trace repeats itself, up to 1
    float evenness = 0;    ///< the confidence in the rate
    bool beating = false;  ///< this same sensor feels a heartbeat
    bool crisis = false;   ///< the heart is slow or has stopped, or the siren sounds in a pause
    bool ready = false;    ///< enough has been seen to tell noise and machines from breathing
};

/// Decides which strokes are breathing, and learns how large a breath is.
///
/// One stroke finder works at a share of the learned size, and so holds still in a pause. A second, the
/// scout, follows whatever is there; a rhythm that it finds sets the size only at first and after a movement.
class BreathDetector {
public:
    explicit BreathDetector(const BreathBand& band);

    void push(Seconds time, float value, const TraceFacts& facts);

    void interrupt();

    /// The sleeper may now lie differently, so the size may be learned again.
    void note_movement(Seconds time);

    /// True while no breath is seen shortly after a movement.
    bool lost_in_movement(Seconds time) const;

    /// From `time` on the sensor feels the sleeper this many times as strongly.
    void rescale(Seconds time, float ratio);

    /// Takes back strokes that have turned out not to be breathing.
    void forget_since(Seconds time);

    /// When the newest strokes began that are too small to count in a crisis or in risen noise, if any.
    std::optional<Seconds> too_small_since(Seconds now, const TraceFacts& facts) const;

    const Strokes& strokes() const { return finder_.strokes(); }
    std::size_t run() const { return finder_.run(); }

    float size() const { return size_; }              ///< of recent breaths; 0 until one is found
    float usual_size() const { return usual_size_; }  ///< over the last minutes
    float threshold() const { return threshold_; }
    bool weak() const { return weak_; }

private:
    float least_in_crisis(const TraceFacts& facts) const;
    void learn_size();
    void adopt_scout(std::size_t count);
    void doubt(const TraceFacts& facts);
    bool scout_has_first_breaths(Seconds time, const TraceFacts& facts) const;
    bool scout_has_fainter_breaths(float floor, const TraceFacts& facts) const;
    bool may_be_rumble(const TraceFacts& facts, double stroke_size) const;
    bool scout_is_regular() const;

    HalfCycleDetector finder_;
    HalfCycleDetector scout_;
    float share_;
    bool on_bed_;
    bool among_rumble_;
    std::optional<Seconds> first_ready_;
    Seconds doubt_s_ = 0;
    Seconds relearn_until_ = never;
    Seconds learned_at_ = never;
    Seconds faint_at_ = never;

    float size_ = 0;
    float usual_size_ = 0;
    float threshold_ = 0;
    bool weak_ = false;
    bool had_rhythm_ = false;  ///< until then the size may be that of a movement
};

}  // namespace bedwatch::respiration

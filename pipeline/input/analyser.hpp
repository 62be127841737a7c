#pragma once

#include <utility>
#include <vector>

#include "pipeline/types/ring_buffer.hpp"
#include "pipeline/types/status.hpp"

namespace bedwatch {

/// Analysers run in steps of this length, whatever the size of the blocks that the sensors deliver.
inline constexpr Seconds step_s = 0.2;

/// A source reports movement this late at most, so a newer one is still going on.
inline constexpr Seconds movement_lag_s = 2;

/// After a start or a movement, sources need about this long to give a rate and a size again.
inline constexpr Seconds finding_s = 10;

/// A channel that an analyser reads, and the rate it wants it at: a multiple of 5 Hz, or 0 for steps without samples.
struct Input {
    std::size_t channel = 0;
    double rate_hz = 0;
};

/// One step of one input, resampled without aliasing or delay. Bias and gain are the sensor's own.
struct Block {
    Seconds start = 0;
    std::span<const float> samples;  ///< always finite: the last value is held across a gap
    float missing = 0;               ///< share of the step that was not sampled
    float clipped = 0;               ///< share of the step at a rail
    bool working = false;            ///< the channel has no fault

    bool mostly_missing() const { return missing > 0.5F; }

    /// A beat may touch a rail; only the body holds the signal there for a quarter of a step.
    bool saturated() const { return clipped > 0.25F; }
};

/// True times of breaths or beats.
using EventTimes = RingBuffer<Seconds, 64>;

/// What is known of breathing or of the heartbeat, by one source or by all together.
struct RhythmReport {
    /// Only those that the source stands behind: each one puts off an alarm.
    EventTimes events;
    /// The newest moment of breathing motion, which may be later than the last event. A source may take
    /// back this and its events when it learns that a machine caused them.
    Seconds last_effort = never;
    /// The newest moment of body movement, during which the rhythm cannot be seen.
    Seconds last_movement = never;
    std::optional<float> per_minute;  ///< empty as soon as it is in doubt
    float confidence = 0;             ///< in `per_minute`, 0 to 1
    /// How far the events can be trusted, 0 to 1. It moves slowly, and holds still in a clean pause.
    float quality = 0;
    /// Whether a lack of events from this source means that the rhythm has stopped, and if not, why.
    SourceReason reason = SourceReason::no_rhythm;
    std::optional<float> probability;  ///< that there was a breath in the last seconds, from a source that weighs it
    bool weak = false;                 ///< the signal is close to the noise
    bool irregular = false;
    bool unlike_before = false;  ///< it has come back from a pause much larger, and may yet prove to be rocking
    bool shaking = false;        ///< as in a seizure, whose jerks are no beats
    float amplitude = 0;         ///< of recent events, in the channel's units
    float noise_floor = 0;       ///< the largest swing that is no event, such as that of a fan in a pause
    Waveform::Trace trace{};

    bool following() const { return reason >= SourceReason::silence; }
    Seconds last_event() const { return events.empty() ? never : events.back(); }
};

/// How a sensor is shaken in the band of a seizure's jerks. Energies are of one second, in the sensor's own units.
struct ShakeReport {
    bool shaking = false;
    float energy = 0;
    float still_energy = 0;     ///< while it shakes: under this, the shaking will have ended
    Seconds last_sign = never;  ///< that the sensor feels the sleeper, without which its quiet means nothing
};

/// What the rest of the hub knows while an analyser takes a step.
struct Context {
    const RhythmReport& breathing;  ///< fused
    const RhythmReport& heart;      ///< fused
    bool agitated = false;          ///< the agitator ran in this step, or the bed still rings from it
    bool sounding = false;          ///< the hub's own siren or loudspeaker was on
};

/// Anything that reads channels. It allocates in its constructor only.
class Analyser {
public:
    explicit Analyser(std::vector<Input> inputs) : inputs_(std::move(inputs)) {}
    virtual ~Analyser() = default;
    Analyser(const Analyser&) = delete;
    Analyser& operator=(const Analyser&) = delete;

    /// The first is the main one: steps run only while it works.
    const std::vector<Input>& inputs() const { return inputs_; }

    /// One block for each input, all covering the same step. Steps follow on without a hole.
    virtual void step(std::span<const Block> blocks, const Context& context) = 0;

    /// Forgets everything, on arming and relearning.
    virtual void restart() = 0;

    /// Before the first step after a fault. It reports nothing from before, but may keep what it has learned.
    virtual void resume() { restart(); }

    /// Null for a sensor that cannot feel a seizure.
    virtual const ShakeReport* shake() const { return nullptr; }

private:
    std::vector<Input> inputs_;
};

/// A source of breaths or beats.
class Source : public Analyser {
public:
    Source(Evidence evidence, std::vector<Input> inputs) : Analyser(std::move(inputs)), evidence_(evidence) {}

    Evidence evidence() const { return evidence_; }
    bool gives_beats() const { return evidence_ == Evidence::vibration || evidence_ == Evidence::pulse; }
    virtual const RhythmReport& report() const = 0;

private:
    Evidence evidence_;
};

/// A source of the other vitals.
class Gauge : public Analyser {
public:
    using Analyser::Analyser;

    /// Sets the fields that it knows at `now`. Not called while its main input has a fault.
    virtual void measure(Seconds now, Measures& measures) const = 0;
};

}  // namespace bedwatch

#pragma once

#include <functional>

#include "hal/sim/simulated_bed.hpp"
#include "pipeline/pipeline.hpp"

namespace bedwatch::testing {

using sim::channels_of;
using sim::EventKind;
using sim::forever;
using sim::Shake;
using sim::Sleeper;

/// The pipeline and the truth at one whole second.
struct Snapshot {
    Status status;
    sim::Truth truth;
};

/// Percent of the seconds that have a true rate. Right is within 5 beats (2 breaths) a minute or
/// 10%; showing nothing is neither right nor wrong.
struct RateScore {
    double right = 0;
    double wrong = 0;
};

/// A simulated bed run through the pipeline on a simulated clock, with the agitator looped back.
///
///     Scenario night({.sleeper = Sleeper::infant, .events = {{EventKind::apnea, 60, 40}}});
///     night.run_until(120);
///     CHECK(night.first(State::alert2) - night.at(90).truth.last_breath == doctest::Approx(20).epsilon(0.1));
class Scenario {
public:
    /// Changes samples on their way to the pipeline; `start` is the time of the first.
    using Alteration = std::function<void(const Channel& channel, Seconds start, std::span<float> samples)>;

    /// With the defaults of the sleeper's profile, and an agitator.
    explicit Scenario(const sim::Script& script);
    Scenario(const sim::Script& script, const PipelineSettings& settings, Fitted fitted = {.agitator = true});

    void alter(Alteration alteration) { alteration_ = std::move(alteration); }

    /// Can be called again, with commands to `pipeline()` in between.
    Scenario& run_until(Seconds time);

    /// Replaces the pipeline with a new one that is given the old one's checkpoint, as the hub does.
    void restart();

    Pipeline& pipeline() { return *pipeline_; }
    const Status& status() const { return pipeline_->status(); }

    /// The first time from `from` on at which this holds, to a tenth of a second; `forever` if it never does.
    Seconds first(State state, Seconds from = 0) const;
    Seconds first(AlarmKind kind, Seconds from = 0) const;
    Seconds first_alert(Seconds from = 0) const;  ///< any of the three, or FAULT
    Seconds first_agitation(Seconds from = 0) const;
    Seconds first_siren(Seconds from = 0) const;  ///< the cue of a disarming aside

    /// Whole seconds from 1 on.
    const Snapshot& at(Seconds second) const;

    /// Percent of the whole seconds from `from` to `to`, both included.
    double percent(const std::function<bool(const Snapshot&)>& holds, Seconds from, Seconds to = forever) const;
    double percent(State state, Seconds from, Seconds to = forever) const;
    double percent_alerting(Seconds from, Seconds to = forever) const;  ///< ALERT1 or ALERT2
    RateScore heart_rate(Seconds from, Seconds to = forever) const;
    RateScore breath_rate(Seconds from, Seconds to = forever) const;

    /// Each change of state or alarms on a line, for doctest's INFO.
    std::string timeline() const;

private:
    /// Holds from `since` to the next one.
    struct Phase {
        Seconds since = 0;
        State state = State::starting;
        std::uint64_t active_alarms = 0;
        bool agitating = false;
        bool siren = false;
    };

    void step();
    void note_phase(Seconds now);
    Seconds first_phase(const std::function<bool(const Phase&)>& holds, Seconds from) const;

    sim::SimulatedBed bed_;
    PipelineSettings settings_;
    std::optional<Pipeline> pipeline_;
    Fitted fitted_;
    Alteration alteration_;
    std::int64_t steps_ = 0;
    std::vector<Phase> phases_;
    std::vector<Snapshot> seconds_;
};

/// The defaults of the profile that suits a sleeper.
PipelineSettings settings_for(Sleeper sleeper);

}  // namespace bedwatch::testing

#pragma once

#include <memory>
#include <vector>

#include "pipeline/alarms/surroundings.hpp"
#include "pipeline/types/checkpoint.hpp"
#include "pipeline/types/command.hpp"
#include "pipeline/types/outputs.hpp"
#include "pipeline/types/settings.hpp"
#include "pipeline/types/status.hpp"

namespace bedwatch {

struct WornState;

/// Samples in, status out. Causal, with fixed memory after construction; one thread at a time.
class Pipeline final : public SampleSink {
public:
    /// How far ahead of `advance` samples may be pushed.
    static constexpr Seconds max_lead_s = 5;

    /// Starts armed at `start`. Throws std::invalid_argument for channels it cannot take.
    Pipeline(const PipelineSettings& settings, const std::vector<Channel>& channels, Seconds start = 0,
             Fitted fitted = {});
    ~Pipeline() override;
    Pipeline(const Pipeline&) = delete;
    Pipeline& operator=(const Pipeline&) = delete;

    /// Takes samples at their channel's declared rate. Gaps, overlaps and clock drift are read from
    /// the block's start.
    void push(const SampleBlock& block) override;

    /// Analyses what has arrived and runs the alarms up to `now`, with or without new samples.
    void advance(Seconds now);

    /// These take effect at the time of the last `advance`. The two inputs are raw: bounce is removed here.
    CommandResult command(const Command& command);
    void set_pressure_switch(bool closed);
    void set_button(bool pressed);
    void set_surroundings(const Surroundings& surroundings);
    void set_alarm_settings(const AlarmSettings& settings);

    /// What to keep for a restart, and to hand to the pipeline that follows it.
    Checkpoint checkpoint() const;
    void restore(const Checkpoint& checkpoint);

    const Status& status() const;
    const Outputs& outputs() const;

    /// Oldest first. Past 256 events or 32 waveforms not taken, the oldest are dropped.
    std::optional<AlarmEvent> take_event();
    std::optional<Waveform> take_waveform();

    /// The worn module's pressure calibration and power plan.
    WornState& worn();

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace bedwatch

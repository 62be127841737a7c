#pragma once

#include "hal/sim/simulated_bed.hpp"
#include "hal/wireless/frame.hpp"
#include "pipeline/hemodynamics/power_plan.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::cli {

/// A wireless module on a simulated sleeper. It obeys the hub's power plan as docs/worn-module.md asks.
class SimulatedModule final : private SampleSink {
public:
    /// Throws std::invalid_argument for a channel that a frame cannot carry.
    SimulatedModule(const sim::Script& script, std::uint32_t boot);

    /// Holds from the end of the last frame, for `plan_lifetime_s`.
    void obey(const PowerPlan& plan);

    /// The samples since the last frame, or nothing when there are none. At most `hal::max_run_s` at a time.
    std::optional<hal::Frame> take_frame(Seconds until);

    /// The share of the BCG's and PPG's samples so far that were not powered.
    double saved_share() const;

    const sim::SimulatedBed& bed() const { return bed_; }

private:
    void push(const SampleBlock& block) override;
    bool powered(ChannelId channel, Seconds time) const;

    sim::SimulatedBed bed_;
    hal::Frame frame_;
    Seconds now_ = 0;
    PowerPlan plan_;
    Seconds plan_until_ = never;
    RingBuffer<Seconds, 16> triggers_;
    Seconds last_beat_ = never;
    std::vector<hal::SampleRun> unfiltered_;
    double switchable_samples_ = 0;
    double saved_samples_ = 0;
};

}  // namespace bedwatch::cli

#pragma once

#include "pipeline/fusion/breath_size_memory.hpp"
#include "pipeline/fusion/fusion.hpp"
#include "pipeline/fusion/phase_agreement.hpp"
#include "pipeline/fusion/shake_memory.hpp"
#include "pipeline/fusion/source_table.hpp"
#include "pipeline/fusion/trace_scale.hpp"
#include "pipeline/hemodynamics/worn_state.hpp"
#include "pipeline/input/feeder.hpp"
#include "pipeline/types/checkpoint.hpp"
#include "pipeline/types/ring_queue.hpp"

namespace bedwatch::fusion {

/// The sensing half of the pipeline: channels in, vitals out.
class VitalsEstimator {
public:
    VitalsEstimator(const DetectionSettings& settings, const std::vector<Channel>& channels, Seconds start,
                    Seconds max_lead_s);
    VitalsEstimator(const VitalsEstimator&) = delete;
    VitalsEstimator& operator=(const VitalsEstimator&) = delete;

    void push(const SampleBlock& block);

    /// Once every `step_s`.
    void step(Seconds now);

    /// Has every analyser forget the sleeper.
    void restart();

    void save_sizes(Checkpoint& checkpoint) const;
    void restore_sizes(const Checkpoint& checkpoint);

    const Vitals& vitals() const { return vitals_; }

    /// Fills in the channels and the sources.
    void describe(Status& status) const;

    /// The state of the `presence` channels, where one works.
    std::optional<bool> presence() const;

    input::Disturbances& disturbances() { return disturbances_; }
    WornState& worn() { return worn_; }
    std::optional<Waveform> take_waveform() { return waveforms_.take(); }

private:
    void run_sources(Seconds now, bool beats);
    void fuse_heart(Seconds now);
    void fuse_breathing(Seconds now);
    void check_agreement(Seconds now);
    void read_gauges(Seconds now);
    void fuse_shaking();
    void note_waveform(Seconds now);

    /// Adds the sources of one kind to `inputs_`, each with the reason that it has before fusion.
    void gather(Evidence evidence);

    /// The best status among `inputs_`.
    SourceStatus best_status() const;

    DetectionSettings settings_;
    WornState worn_;
    SourceTable table_;
    std::vector<input::MonitoredChannel> channels_;
    std::vector<input::Feeder> source_feeders_;  ///< in the order of the table's sources
    std::vector<input::Feeder> gauge_feeders_;
    input::Disturbances disturbances_;
    FixedVector<SourceState, max_sources> states_;  ///< in that order too
    std::vector<BreathSizeMemory> sizes_;
    std::vector<TraceScale> scales_;
    std::vector<PhaseAgreement> agreements_;
    std::vector<ShakeMemory> shakes_;
    std::vector<SourceInput> inputs_;
    Fusion breathing_{Fusion::Of::breaths};
    Fusion airflow_{Fusion::Of::breaths};
    Fusion heart_{Fusion::Of::beats};
    const RhythmReport* reference_ = nullptr;  ///< the breaths that others must keep step with
    Vitals vitals_;
    RingQueue<Waveform, 32> waveforms_;
};

}  // namespace bedwatch::fusion

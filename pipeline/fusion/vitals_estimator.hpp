#pragma once

#include "pipeline/fusion/rate_agreement.hpp"
#include "pipeline/fusion/source_table.hpp"
#include "pipeline/hemodynamics/worn_state.hpp"
#include "pipeline/input/feeder.hpp"
#include "pipeline/types/ring_queue.hpp"

namespace bedwatch::fusion {

/// The sensing half of the pipeline: channels in, findings out.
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

    const Vitals& vitals() const { return vitals_; }
    void describe_channels(FixedVector<ChannelStatus, max_channels>& statuses) const;

    /// The state of the `presence` channels, where one works.
    std::optional<bool> presence() const;

    input::Disturbances& disturbances() { return disturbances_; }
    WornState& worn() { return worn_; }
    std::optional<Waveform> take_waveform() { return waveforms_.take(); }

private:
    /// When a source's silence is evidence.
    enum class Sight : std::uint8_t {
        while_live,      ///< a breathing sensor that shows nothing is cause for alarm, whatever the reason
        while_tracking,  ///< otherwise only a rhythm that was being followed can be said to stop
    };

    void run_sources(Seconds now, bool beats);
    void fuse_heart(Seconds now);
    void fuse_breathing(Seconds now);
    void read_gauges(Seconds now);
    void note_waveform(Seconds now);

    /// Adds the running sources of one kind to `witnesses_`, and notes in `finding` that there are such.
    void call_inputs(Evidence evidence, Sight sight, Rhythm& rhythm);

    DetectionSettings settings_;
    WornState worn_;
    SourceTable table_;
    std::vector<input::MonitoredChannel> channels_;
    std::vector<input::Feeder> source_feeders_;  ///< in the order of the roster's sources
    std::vector<input::Feeder> gauge_feeders_;
    input::Disturbances disturbances_;
    std::vector<SourceInput> inputs_;
    RateAgreement agreement_;
    Fusion breathing_;
    Fusion airflow_;
    Fusion heart_;
    Vitals vitals_;
    RingQueue<Waveform, 32> waveforms_;
};

}  // namespace bedwatch::fusion

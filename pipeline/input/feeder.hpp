#pragma once

#include "pipeline/input/disturbance.hpp"
#include "pipeline/input/monitored_channel.hpp"

namespace bedwatch::input {

/// Steps one analyser through its channels as their samples arrive.
class Feeder {
public:
    Feeder(Analyser& analyser, std::vector<MonitoredChannel>& channels, Seconds start);

    /// Takes every step whose samples have come and lie before `now`.
    void catch_up(Seconds now, const RhythmReport& breathing, const RhythmReport& heart,
                  const Disturbances& disturbances);

    /// Passes over the steps before `now`; the analyser then resumes.
    void skip_to(Seconds now);

    /// Has the analyser start afresh at its next step.
    void restart() {
        running_ = false;
        afresh_ = true;
    }

    /// False while the analyser's results date from before a fault or a restart.
    bool running() const { return running_; }

    const Analyser& analyser() const { return *analyser_; }
    const MonitoredChannel& main_channel() const { return *lanes_.front().channel; }
    Seconds analysed_until() const { return start_ + static_cast<double>(next_step_) * step_s; }

private:
    struct Lane {
        const MonitoredChannel* channel;
        StepReader* reader;
    };

    Analyser* analyser_;
    std::vector<Lane> lanes_;
    std::vector<Block> blocks_;
    Seconds start_;
    std::int64_t next_step_ = 0;
    bool running_ = false;
    bool afresh_ = true;
};

}  // namespace bedwatch::input

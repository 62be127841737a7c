#pragma once

#include "daemon/history/night.hpp"

namespace bedwatch::replay {

/// Runs a recording through the pipeline, armed, second by second, and obeys the commands in its annotations.
/// Returns the whole seconds played.
std::int64_t play(hal::Recording& recording, const PipelineSettings& settings, store::NightSink& sink);

/// The night that the hub would have had with a recording for its sensors.
class ReplayedNight final : public store::NightSource {
public:
    /// `start_time` dates a file that has no date, or a wrong one.
    ReplayedNight(const hal::RecordingSettings& file, const PipelineSettings& settings,
                  std::optional<Seconds> start_time = std::nullopt);

    const store::Night& night() const override { return night_; }
    const hal::Recording& recording() const { return *recording_; }
    void play(store::NightSink& sink) override;
    std::unique_ptr<hal::Recording> open_samples() override;

private:
    hal::RecordingSettings file_;
    PipelineSettings settings_;
    std::unique_ptr<hal::Recording> recording_;
    store::Night night_;
};

}  // namespace bedwatch::replay

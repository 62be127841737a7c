#pragma once

#include <memory>
#include <string>
#include <vector>

#include "config/storage_settings.hpp"
#include "pipeline/command.hpp"
#include "pipeline/settings.hpp"
#include "pipeline/status.hpp"

namespace bedwatch::store {

/// Names one stored event, for `Recorder::delivered`.
using Ticket = std::int64_t;

/// An event of an earlier run of the hub that the broker never confirmed.
struct MissedEvent {
    Ticket ticket = 0;
    std::string boot;
    AlarmEvent event;  ///< its two times are Unix times
};

/// One run of the hub.
struct Run {
    std::string bed;
    std::string boot;
    Profile profile = Profile::infant;
    bool simulated = false;
    bool has_broker = false;  ///< without one, no event counts as missed
    std::vector<Channel> channels;
    bool has_agitator = false;
    bool has_pressure_switch = false;
    Seconds start = 0;  ///< the pipeline's
};

/// The lines that steer the pipeline beside its samples.
struct Lines {
    bool agitating = false;  ///< a burst is under way
    bool switch_closed = false;
    bool button_pressed = false;
};

/// The hub's way into the store. No call touches the disk or waits for it, the constructor's included,
/// and any thread may make any call. With an empty `settings.dir` it does nothing. Times are the pipeline's.
class Recorder final : public SampleSink {
public:
    Recorder(const config::StorageSettings& settings, const Run& run);

    /// Writes what is left, but gives a stalled disk only a few seconds.
    ~Recorder() override;
    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;

    /// The same blocks as the pipeline gets.
    void push(const SampleBlock& block) override;

    /// After every `advance`, with the Unix time of `status.time`.
    void record(const Status& status, const Lines& lines, Seconds unix_time);
    void record(const Waveform& waveform);
    Ticket record(const AlarmEvent& event);

    /// Any command, accepted or not: `name` as on MQTT, `origin` such as `mqtt`.
    void record_command(std::string_view name, Seconds duration_s, std::string_view origin, bool accepted);

    /// The broker has confirmed this event.
    void delivered(Ticket ticket);

    /// Oldest first, each once. They appear when the database has been opened.
    std::vector<MissedEvent> take_missed();

    /// True once, when the database shows that the last run ended during an alert.
    bool take_interrupted_alert();

    /// For `Surroundings::storage_fault`. The cause is logged.
    bool fault() const;

private:
    class Shared;
    std::shared_ptr<Shared> shared_;
};

}  // namespace bedwatch::store

#pragma once

#include "daemon/history/store/store_writer.hpp"
#include "daemon/history/store/stored_night.hpp"
#include "hal/sim/simulated_bed.hpp"
#include "pipeline/pipeline.hpp"
#include "tests/support/scratch_folder.hpp"

namespace bedwatch::history {

inline constexpr Seconds evening = 1'740'862'800;

/// A simulated bed and a pipeline that feed the store, all on a simulated clock and one thread.
class StoredHub final : private SampleSink {
public:
    StoredHub(const config::StorageSettings& settings, const sim::Script& script, Seconds start_time = evening)
        : clock_at_start(start_time),
          bed_(script),
          pipeline_(defaults_for(Profile::infant), bed_.channels(), 0, {.agitator = true}),
          writer(settings, {.bed = "cot-1",
                            .boot = "boot-" + std::to_string(++boots),
                            .has_broker = true,
                            .channels = bed_.channels(),
                            .has_agitator = true}) {}

    /// Writes every 5 s and at each event, as the hub does. Not calling `stop` after it is a kill.
    void run_until(Seconds end) {
        constexpr int ticks_a_second = 10;
        while (batch_.now < end) {
            const Seconds now = static_cast<double>(++ticks_) / ticks_a_second;
            bed_.read_until(now, *this);
            pipeline_.advance(now);
            batch_.now = now;
            batch_.start_time = clock_at_start;
            const bool agitating = pipeline_.outputs().agitation != Agitation::off;
            bed_.set_agitator(agitating ? sim::Shake::strong : sim::Shake::none);
            batch_.line_changes.push_back({now, {.agitating = agitating}});
            if (ticks_ % ticks_a_second == 0) {
                batch_.rows.vitals.push_back(vitals_of(pipeline_.status()));
            }
            while (const auto event = pipeline_.take_event()) {
                events.push_back(*event);
                batch_.rows.events.push_back({std::ssize(events), *event});
            }
            if (ticks_ % (5 * ticks_a_second) == 0 || !batch_.rows.events.empty()) {
                writer.store(batch_, false);
                batch_.clear();
            }
        }
    }

    void command(CommandKind kind) {
        batch_.rows.commands.push_back(
            {batch_.now, std::string(name(kind)), max_pause_s, "mqtt", pipeline_.command({kind}).accepted});
    }
    void confirm(Ticket ticket) { batch_.rows.delivered.push_back(ticket); }
    void stop() { writer.store(batch_, true); }

    Seconds clock_at_start;
    std::vector<AlarmEvent> events;

private:
    void push(const SampleBlock& block) override {
        pipeline_.push(block);
        batch_.blocks.push_back({block.channel, block.start, block.samples.size()});
        batch_.samples.insert(batch_.samples.end(), block.samples.begin(), block.samples.end());
    }

    static inline int boots = 0;
    sim::SimulatedBed bed_;
    Pipeline pipeline_;
    Batch batch_;
    int ticks_ = 0;

public:
    StoreWriter writer;
};

/// Everything that a night gives.
struct Kept final : NightSink {
    explicit Kept(NightSource&& source) : night(source.night()) { source.play(*this); }
    explicit Kept(const std::string& dir, const Span& span = {})
        : Kept(StoredNight(dir, span, defaults_for(Profile::infant))) {}

    using NightSink::add;
    void add(const Vitals& row) override { vitals.push_back(row); }
    void add(const AlarmEvent& event) override { events.push_back(event); }
    void add(const GivenCommand& command) override { commands.push_back(command); }

    Night night;
    std::vector<Vitals> vitals;
    std::vector<AlarmEvent> events;
    std::vector<GivenCommand> commands;
};

/// A store that lives as long as its test.
struct ScratchStore {
    testing::ScratchFolder folder;
    config::StorageSettings settings{.dir = folder / "store", .before_alarm_s = 40, .after_alarm_s = 10};

    std::vector<std::filesystem::path> files() const { return waveform_files(settings.dir + "/" + waveform_folder); }
    std::string database() const { return settings.dir + "/" + database_name; }
};

inline sim::Script apneas_at(const std::vector<Seconds>& starts) {
    sim::Script script;
    for (const Seconds start : starts) {
        script.events.push_back({sim::EventKind::apnea, start, 28});
    }
    return script;
}

}  // namespace bedwatch::history

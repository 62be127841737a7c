#include <doctest/doctest.h>

#include <cstdlib>
#include <utility>

#include "tests/support/scenario.hpp"

using namespace bedwatch;
using namespace bedwatch::testing;

namespace {

bool counting = false;
int allocations = 0;

/// Counts only what the pipeline does, not the simulator that calls it.
struct Counted final : SampleSink {
    explicit Counted(Pipeline& target) : pipeline(&target) {}

    void push(const SampleBlock& block) override {
        counting = true;
        pipeline->push(block);
        counting = false;
    }

    Pipeline* pipeline;
};

}  // namespace

// This program is apart from the other scenarios because it replaces these for all its tests.
void* operator new(std::size_t size) {
    allocations += counting ? 1 : 0;
    return std::malloc(size);
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept { return operator new(size); }
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

TEST_CASE("the pipeline allocates nothing after start-up, whatever happens") {
    using enum Role;
    for (const Sleeper sleeper : {Sleeper::infant, Sleeper::adult, Sleeper::classic}) {
        sim::SimulatedBed bed(
            {.sleeper = sleeper,
             .channels = channels_of({mat, mat, chamber, sound, airway, airway_short, effort, ecg, bcg, ppg_red, ppg_ir,
                                      accel_x, accel_y, accel_z, temperature, presence}),
             .events = {{EventKind::fan, 0},
                        {EventKind::apnea, 50, 35},
                        {EventKind::turn, 100},
                        {EventKind::running, 110, 20},
                        {EventKind::no_data, 140, 10},
                        {EventKind::seizure, 170, 20},
                        {EventKind::arrest, 220, 20},
                        {EventKind::empty_bed, 260, 30}}});
        counting = true;
        Pipeline pipeline(settings_for(sleeper), bed.channels(), 0, {.agitator = true, .sounder = true});
        counting = false;
        REQUIRE(std::exchange(allocations, 0) > 0);
        Counted sink(pipeline);
        for (int second = 1; second <= 330; ++second) {
            bed.read_until(second, sink);
            counting = true;
            pipeline.advance(second);
            if (second > 300) {
                pipeline.command({static_cast<CommandKind>(static_cast<std::size_t>(second) % command_kind_count)});
            }
            pipeline.take_event();
            pipeline.take_waveform();
            counting = false;
        }
        CHECK(allocations == 0);
    }
}

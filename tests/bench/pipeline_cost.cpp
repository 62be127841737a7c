// What one second of each sensor costs in the pipeline, for finding where the time goes.
#include <benchmark/benchmark.h>

#include "hal/sim/simulated_bed.hpp"
#include "pipeline/pipeline.hpp"

using namespace bedwatch;

namespace {

/// A simulated stretch made beforehand, so that the simulator's time is not measured.
struct Capture final : SampleSink {
    struct Piece {
        SampleBlock block;
        std::vector<float> samples;
    };

    void push(const SampleBlock& block) override {
        seconds.back().push_back({block, {block.samples.begin(), block.samples.end()}});
    }

    std::vector<std::vector<Piece>> seconds;
};

void one_second(benchmark::State& state, const std::vector<sim::SimulatedChannel>& channels) {
    constexpr std::size_t captured_s = 600;
    sim::SimulatedBed bed({.channels = channels});
    Capture capture;
    while (capture.seconds.size() < captured_s) {
        capture.seconds.emplace_back();
        bed.read_until(static_cast<Seconds>(capture.seconds.size()), capture);
    }
    Pipeline pipeline(defaults_for(Profile::infant), bed.channels());
    std::size_t second = 0;
    for ([[maybe_unused]] auto _ : state) {
        const auto lap_start = static_cast<Seconds>(second - second % captured_s);
        for (const Capture::Piece& piece : capture.seconds[second % captured_s]) {
            pipeline.push({piece.block.channel, lap_start + piece.block.start, piece.block.rate_hz, piece.samples});
        }
        pipeline.advance(static_cast<Seconds>(++second));
    }
}

}  // namespace

BENCHMARK_CAPTURE(one_second, mat, sim::channels_of({Role::mat}))->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(one_second, chamber, sim::channels_of({Role::chamber}))->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(one_second, sound, sim::channels_of({Role::sound}))->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(one_second, airway, sim::channels_of({Role::airway}))->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(one_second, worn_module, sim::worn_module_channels())->Unit(benchmark::kMicrosecond);

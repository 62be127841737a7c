// Thirty simulated days with an apnea each hour. Fails if one is missed or late, a false alarm
// sounds, the rates drift, or the heap grows.
#include <malloc.h>

#include <cmath>
#include <cstdio>

#include "hal/sim/simulated_bed.hpp"
#include "pipeline/pipeline.hpp"

using namespace bedwatch;

namespace {

constexpr int hour_s = 3600;
constexpr int days = 30;
constexpr int apnea_at_s = 1800;
constexpr int apnea_for_s = 40;

/// Milliseconds on the clock pass 2^32 during the run.
constexpr Seconds clock_start = 30 * 24 * hour_s;

struct Shifted final : SampleSink {
    explicit Shifted(Pipeline& target) : pipeline(&target) {}
    void push(const SampleBlock& block) override {
        pipeline->push({block.channel, clock_start + block.start, block.rate_hz, block.samples});
    }
    Pipeline* pipeline;
};

}  // namespace

int main() {
    sim::SimulatedBed bed({.events = {{sim::EventKind::apnea, apnea_at_s, apnea_for_s}}, .repeat_every = hour_s});
    Pipeline pipeline(defaults_for(Profile::infant), bed.channels(), clock_start);
    Shifted sink(pipeline);
    std::size_t heap_after_a_day = 0;
    int caught = 0;
    int false_alarm_s = 0;
    int right_on_last_day_s = 0;
    for (int second = 1; second <= days * 24 * hour_s; ++second) {
        bed.read_until(second, sink);
        pipeline.advance(clock_start + second);
        const Status& status = pipeline.status();
        const int into_apnea_s = second % hour_s - apnea_at_s;
        caught += into_apnea_s == 23 && status.state == State::alert2 ? 1 : 0;
        false_alarm_s +=
            second > 30 && (into_apnea_s < 0 || into_apnea_s > apnea_for_s + 15) && status.state != State::ok ? 1 : 0;
        const bool right = status.heart_rate && status.respiration_rate &&
                           std::abs(status.heart_rate->per_minute - 135) < 15 &&
                           std::abs(status.respiration_rate->per_minute - 45) < 7;
        right_on_last_day_s += second > (days - 1) * 24 * hour_s && right ? 1 : 0;
        heap_after_a_day = second == 24 * hour_s ? mallinfo2().uordblks : heap_after_a_day;
    }
    const auto growth = static_cast<long>(mallinfo2().uordblks) - static_cast<long>(heap_after_a_day);
    const double right_percent = 100.0 * right_on_last_day_s / (24 * hour_s);
    std::printf(
        "%d days: %d of %d apneas caught on time, %d s of false alarm, both rates right %.1f%% of the last day, heap "
        "grew %ld bytes\n",
        days, caught, days * 24, false_alarm_s, right_percent, growth);
    return caught == days * 24 && false_alarm_s == 0 && right_percent > 95 && growth <= 0 ? 0 : 1;
}

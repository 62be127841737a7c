#include "hal/tick_sampler.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <cmath>

using namespace bedwatch;

namespace {

/// Samples the time itself on a simulated clock, so a true time base shows as each value equal to its date.
class SampledClock final : public SampleSink {
public:
    static constexpr Seconds origin = 1000;

    SampledClock(double rate_hz, std::function<Seconds(Seconds)> lateness)
        : sampler(1, rate_hz,
                  {[this] { return now; },
                   [this, lateness = std::move(lateness)](Seconds deadline) {
                       now = std::max(now, deadline + lateness(deadline - origin));
                   }}) {
        sampler.start();
    }

    void run(Seconds duration_s) {
        while (now < origin + duration_s) {
            const Seconds before = now;
            sampler.read([this](std::span<float> values) { values[0] = static_cast<float>(now - origin); }, *this);
            longest_read_s = std::max(longest_read_s, now - before);
        }
    }

    void push(const SampleBlock& block) override {
        gaps += count > 0 && std::abs(block.start - end_) > 1e-6 ? 1 : 0;
        end_ = block.start;
        for (const float sample : block.samples) {
            worst_error_s = std::max(worst_error_s, std::abs(origin + sample - end_));
            end_ += 1 / block.rate_hz;
            ++count;
        }
    }

    Seconds now = origin;
    hal::TickSampler sampler;
    int count = 0;
    int gaps = 0;
    Seconds worst_error_s = 0;
    Seconds longest_read_s = 0;

private:
    Seconds end_ = 0;
};

std::function<Seconds(Seconds)> late_once_at(Seconds time, Seconds by_s) {
    return [=](Seconds deadline) { return std::abs(deadline - time) < 1e-6 ? by_s : 0; };
}

}  // namespace

TEST_CASE("hazard 12: waking late every time does not slow the rate") {
    SampledClock clock(250, [](Seconds) { return 0.003; });
    clock.run(600);
    CHECK(std::abs(clock.count - (clock.now - SampledClock::origin) * 250) <= 1);
    CHECK(clock.sampler.missed() == 0);
    CHECK(clock.worst_error_s < 0.004);
}

TEST_CASE("hazard 12: missed ticks are counted and filled in, and leave no gap") {
    SampledClock clock(250, late_once_at(1, 0.013));
    clock.run(2);
    CHECK(clock.sampler.missed() == 3);
    CHECK(clock.gaps == 0);
    CHECK(clock.worst_error_s < 0.002);
}

TEST_CASE("hazard 12: a long stall is a gap, and what follows is dated truly") {
    SampledClock clock(250, late_once_at(1, 2.001));
    clock.run(5);
    CHECK(clock.sampler.missed() == 500);
    CHECK(clock.gaps == 1);
    CHECK(clock.worst_error_s < 0.002);
}

TEST_CASE("a slow sensor still returns within a fraction of a second") {
    SampledClock clock(1, [](Seconds) { return 0; });
    clock.run(9.5);
    CHECK(clock.count == 10);
    CHECK(clock.longest_read_s < 0.1);
}

TEST_CASE("every sample is dated to within one tick, however late the wake-ups") {
    CHECK(rc::check([] {
        const auto delays_ms = *rc::gen::nonEmpty(rc::gen::container<std::vector<int>>(rc::gen::inRange(0, 150)));
        std::size_t next = 0;
        SampledClock clock(250, [&](Seconds) { return delays_ms[next++ % delays_ms.size()] * 1e-3; });
        clock.run(2);
        RC_ASSERT(clock.count > 0);
        RC_ASSERT(clock.worst_error_s < 0.0041);
    }));
}

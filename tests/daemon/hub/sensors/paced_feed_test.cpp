#include "daemon/hub/sensors/paced_feed.hpp"

#include <doctest/doctest.h>

#include "hal/os/clock.hpp"
#include "hal/sim/simulated_bed.hpp"

using namespace bedwatch;

namespace {

struct FeedEnds final : SampleSink {
    void push(const SampleBlock& block) override {
        first = std::min(first, block.start);
        const Seconds last = block.start + static_cast<double>(block.samples.size() - 1) / block.rate_hz;
        from_the_future = from_the_future || last > hal::monotonic_now();
    }
    Seconds first = sim::forever;
    bool from_the_future = false;
};

}  // namespace

TEST_CASE("a feed is played on the monotonic clock, and its end is a fault that stays") {
    hub::PacedFeed sensor(std::make_shared<sim::SimulatedBed>(sim::Script{.duration = 0.3}));
    FeedEnds sink;
    const Seconds opened = hal::monotonic_now();
    const auto play = [&] {
        sensor.open();
        for (int read = 0; read < 100; ++read) {
            sensor.read(sink);
        }
    };
    CHECK_THROWS_WITH_AS(play(), doctest::Contains("ended"), hal::DeviceError);
    CHECK(sink.first >= opened);
    CHECK(sink.first < hal::monotonic_now());
    CHECK_FALSE(sink.from_the_future);
    CHECK_THROWS_AS(sensor.open(), hal::DeviceError);
}

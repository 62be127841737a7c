#include "hal/wireless/frame_receiver.hpp"

#include <doctest/doctest.h>

#include <cmath>

namespace bedwatch::hal {
namespace {

/// Frame `number` holds ten samples at 100 Hz, whose values are their counters.
Frame numbered_frame(std::uint32_t number, std::uint32_t boot = 1) {
    SampleRun run{{Role::ecg}, 100, std::uint64_t{number} * 10};
    for (std::uint32_t index = 0; index < 10; ++index) {
        run.samples.push_back(static_cast<float>(number * 10 + index));
    }
    return {.boot = boot, .sequence = number, .battery_percent = 50, .runs = {run}};
}

/// The module started at 1000 s on the hub's clock.
struct Radio {
    FrameReceiver receiver{{{{Role::ecg}, 100}}};
    std::vector<FrameReceiver::Ready> heard;

    void hear(const Frame& frame, Seconds arrival) {
        receiver.receive(frame, arrival);
        wait_until(arrival);
    }
    void send(std::uint32_t number, Seconds delay = 0) { hear(numbered_frame(number), 1000.09 + number * 0.1 + delay); }
    void wait_until(Seconds time) {
        for (const FrameReceiver::Ready& block : receiver.release(time)) {
            heard.push_back(block);
        }
    }
    std::vector<std::uint64_t> counters() const {
        std::vector<std::uint64_t> all;
        for (const FrameReceiver::Ready& block : heard) {
            all.push_back(block.run.counter);
        }
        return all;
    }
};

using Counters = std::vector<std::uint64_t>;

TEST_CASE_FIXTURE(Radio, "a repeated frame is handed over once") {
    send(0);
    send(1);
    send(1, 0.01);
    send(0, 0.15);
    send(2);
    CHECK(counters() == Counters{0, 10, 20});
}

TEST_CASE_FIXTURE(Radio, "a frame that was overtaken is put back in its place") {
    send(0);
    send(2);
    send(1, 0.12);
    CHECK(counters() == Counters{0, 10, 20});
    CHECK(receiver.lost() == 0);
}

TEST_CASE_FIXTURE(Radio, "a lost frame becomes missing samples, and is not used if it turns up after all") {
    send(0);
    send(2);
    wait_until(1000.5);
    send(1, 0.4);
    REQUIRE(counters() == Counters{0, 10});
    CHECK(std::isnan(heard[1].run.samples[9]));
    CHECK(heard[1].run.samples[10] == 20);
    CHECK(heard[1].start == doctest::Approx(1000.1).epsilon(1e-7));
    CHECK(receiver.lost() == 1);
}

TEST_CASE_FIXTURE(Radio, "late frames keep the time at which they were taken") {
    send(0);
    for (std::uint32_t number = 1; number < 10; ++number) {
        hear(numbered_frame(number), 1001);
    }
    CHECK(std::abs(heard[1].start - 1000.1) < 0.001);
}

TEST_CASE_FIXTURE(Radio, "a backlog of old frames never passes for live samples") {
    send(0);
    for (std::uint32_t number = 1; number < 600; ++number) {
        send(number, 20);
    }
    CHECK(heard.size() == 1);
    CHECK(receiver.last_heard() < 1001);
    send(800);
    wait_until(1081);
    CHECK(std::abs(heard.back().start - 1080) < 0.001);
}

TEST_CASE("a clock that is 500 ppm fast or slow is followed through jitter, to 10 ms") {
    for (const double pace : {0.9995, 1.0005}) {
        Radio radio;
        for (std::uint32_t number = 0; number < 6000; ++number) {
            radio.hear(numbered_frame(number), 1000 + (0.09 + number * 0.1) * pace + (number * 7 % 11) * 0.008);
            REQUIRE(std::abs(radio.heard.back().start - (1000 + number * 0.1 * pace)) < 0.01);
        }
    }
}

TEST_CASE_FIXTURE(Radio, "a restart begins a new time base, which a straggler does not undo") {
    send(500);
    hear(numbered_frame(0, 2), 1051.09);
    send(501, 1);
    hear(numbered_frame(1, 2), 1051.19);
    REQUIRE(counters() == Counters{5000, 0, 10});
    CHECK(std::abs(heard[2].start - 1051.1) < 0.001);
}

TEST_CASE_FIXTURE(Radio, "one wild counter or sequence number does not lock the module out") {
    send(0);
    hear(numbered_frame(1'000'000), 1000.1);
    Frame misnumbered = numbered_frame(1);
    misnumbered.sequence = 1'000'000;
    hear(misnumbered, 1000.19);
    wait_until(1000.35);
    send(2, 0.1);
    send(3);
    CHECK(counters() == Counters{0, 10, 20, 30});
}

TEST_CASE_FIXTURE(Radio, "a wrong rate is refused by name, and a channel that was not asked for is left out") {
    Frame frame = numbered_frame(0);
    frame.runs[0].rate_hz = 250;
    CHECK_THROWS_WITH(hear(frame, 1000), "ecg comes at 250 Hz, but the settings say 100");
    frame.runs[0].id.role = Role::bcg;
    hear(frame, 1000);
    CHECK(heard.empty());
}

TEST_CASE_FIXTURE(Radio, "the battery level expires") {
    send(0);
    CHECK(receiver.battery_percent(1030) == 50);
    CHECK_FALSE(receiver.battery_percent(1070).has_value());
}

}  // namespace
}  // namespace bedwatch::hal

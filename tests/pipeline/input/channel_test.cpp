#include <doctest/doctest.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "pipeline/input/monitored_channel.hpp"

using namespace bedwatch;
using namespace bedwatch::input;

namespace {

using Signal = std::function<double(Seconds)>;

double sine(double hz, Seconds time) { return std::sin(2 * std::numbers::pi * hz * time); }
double breathing(Seconds time) { return 2048 + 200 * sine(0.7, time) + 3 * sine(17.3, time); }

struct Bench {
    /// The time from now at which the health first differs from what it is; `limit_s` if never.
    Seconds play(const Signal& signal, Seconds limit_s) {
        const Health before = channel.health();
        for (int done = 1; done * 0.2 < limit_s + 0.1; ++done) {
            std::array<float, 50> block{};
            for (std::size_t index = 0; signal && index < block.size(); ++index) {
                block[index] = static_cast<float>(signal(steps * 0.2 + static_cast<double>(index) / 250));
            }
            channel.push(steps * 0.2, std::span(block).first(signal ? block.size() : 0));
            channel.inspect(++steps * 0.2, false);
            if (channel.health() != before) {
                return done * 0.2;
            }
        }
        return limit_s;
    }

    MonitoredChannel channel{{{Role::mat}, 250, Rails{0, 4095}}, 0, 5};
    int steps = 0;
};

}  // namespace

TEST_CASE("hazard 11: each way that a cable falls out is a fault within 5 s, and mends unaided") {
    const std::pair<Health, Signal> faults[]{
        {Health::no_data, nullptr},
        {Health::no_data, [](Seconds) { return std::nan(""); }},
        {Health::flat, [](Seconds) { return 1800; }},
        {Health::railed, [](Seconds time) { return 4094 + sine(31, time); }},
        {Health::hum, [](Seconds time) { return 900 + 700 * sine(50.1, time) + 40 * sine(150.3, time); }},
        {Health::hum, [](Seconds time) { return 2048 + 30 * sine(59.9, time); }},
    };
    for (const auto& fault : faults) {
        const Health health = fault.first;
        const Signal& signal = fault.second;
        INFO(std::string(name(health)));
        Bench bench;
        bench.play(breathing, 1);
        REQUIRE(bench.play(breathing, 20) == 20);
        CHECK(bench.play(signal, 10) < 5);
        CHECK(bench.channel.health() == health);
        CHECK(bench.play(signal, 60) == 60);
        CHECK(bench.play(breathing, 10) < 2);
        CHECK(bench.channel.working());
    }
}

TEST_CASE("hum that was there all along does not turn a still bed into a fault") {
    Bench bench;
    const Signal hum = [](Seconds time) { return 300 * sine(50, time); };
    const Signal sleeper = [&](Seconds time) { return breathing(time) + hum(time); };
    bench.play(sleeper, 1);
    CHECK(bench.play(sleeper, 30) == 30);
    CHECK(bench.play([&](Seconds time) { return 2048 + hum(time); }, 60) == 60);
}

TEST_CASE("an ECG under hum three times its size is no fault") {
    Bench bench;
    const Signal ecg = [](Seconds time) {
        return 2048 + 300 * std::exp(-std::pow((std::fmod(time, 0.83) - 0.1) / 0.018, 2)) + 900 * sine(50, time);
    };
    bench.play(ecg, 1);
    CHECK(bench.play(ecg, 30) == 30);
}

TEST_CASE("the buffer marks a gap, drops repeats, and holds nothing that is not finite") {
    ChannelBuffer buffer({{Role::mat}, 10}, 100, 10);
    const std::vector<float> ones(10, 1);
    buffer.push(100, ones);
    buffer.push(102, ones);
    buffer.push(102.5, std::vector<float>{2, 2, 2, 2, 2, 3, HUGE_VALF, missing_sample});
    CHECK(buffer.end_time() == doctest::Approx(103.3));
    CHECK(buffer.flaws(0, 10).missing == 0);
    CHECK(buffer.flaws(10, 20).missing == 1);
    const auto tail = buffer.samples().last(4);
    CHECK(std::vector(tail.begin(), tail.end()) == std::vector<float>{1, 3, 3, 3});
    CHECK(buffer.flaws(31, 33).missing == 1);
}

TEST_CASE("hazard 12: the time base follows a sensor whose clock drifts, without a gap") {
    ChannelBuffer buffer({{Role::mat}, 100}, 0, 10);
    const std::vector<float> block(10, 1);
    Seconds time = 0;
    for (int count = 0; count < 36'000; ++count) {
        buffer.push(time, block);
        time += 0.1 * 1.001;
    }
    CHECK(buffer.end() == 360'000);
    CHECK(std::abs(buffer.end_time() - time) < 0.01);
}

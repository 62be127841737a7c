#include <doctest/doctest.h>

#include <algorithm>

#include "pipeline/dsp/band_splitter.hpp"
#include "pipeline/dsp/biquad.hpp"
#include "pipeline/dsp/resampler.hpp"

using namespace bedwatch::dsp;

namespace {

float tone_at(double hz, double time) { return static_cast<float>(std::sin(2 * std::numbers::pi * hz * time)); }

}  // namespace

TEST_CASE("the band split separates breathing from heartbeat, each exactly its delay late") {
    constexpr double rate_hz = 50;
    BandSplitter splitter(rate_hz, 10, 2, {{0, 2}, {3, 15}});
    float worst = 0;
    for (int step = 0; step < 100; ++step) {
        std::array<float, 10> block{};
        const auto time = [&](std::size_t index) { return (step * 10 + static_cast<double>(index)) / rate_hz; };
        for (std::size_t index = 0; index < block.size(); ++index) {
            block[index] = 500 + 10 * tone_at(0.7, time(index)) + tone_at(7, time(index));
        }
        splitter.process(block);
        for (std::size_t index = 0; step > 20 && index < block.size(); ++index) {
            const double then = time(index) - splitter.delay_s();
            worst = std::max({worst, std::abs(splitter.trace(0)[index] - 500 - 10 * tone_at(0.7, then)),
                              std::abs(splitter.trace(1)[index] - tone_at(7, then))});
        }
    }
    CHECK(worst < 0.03);
}

TEST_CASE("resampling keeps the pass band on time and lets nothing alias into it") {
    for (const auto& rates : {std::pair(48'000., 8000.), {44'100., 250.}, {226., 100.}, {50., 100.}}) {
        const double from_hz = rates.first;
        const double to_hz = rates.second;
        CAPTURE(from_hz);
        const double kept_hz = std::min(from_hz, to_hz) / 4;
        Resampler resampler(from_hz, to_hz);
        std::vector<float> output;
        std::vector<float> block(37);
        for (double sample = 0; sample < 200 * from_hz / to_hz;) {
            for (float& value : block) {
                const double time = sample++ / from_hz;
                value = 3 + tone_at(kept_hz, time) + (from_hz > to_hz ? tone_at(0.9 * to_hz, time) : 0);
            }
            const auto made = resampler.process(block);
            output.insert(output.end(), made.begin(), made.end());
        }
        REQUIRE(output.size() > 180);
        float worst = 0;
        for (std::size_t index = 20; index < output.size(); ++index) {
            worst = std::max(worst, std::abs(output[index] - 3 - tone_at(kept_hz, static_cast<double>(index) / to_hz)));
        }
        CHECK(worst < 0.005);
    }
}

TEST_CASE("a settled filter meets a bias without a transient") {
    Biquad high = Biquad::high_pass(250, 0.1);
    Biquad low = Biquad::low_pass(250, 2);
    high.settle(2048);
    low.settle(2048);
    for (int sample = 0; sample < 500; ++sample) {
        REQUIRE(std::abs(high(2048)) < 1e-3);
        REQUIRE(std::abs(low(2048) - 2048) < 1e-3);
    }
}

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "daemon/hub/listen_in.hpp"
#include "daemon/hub/sensors/decimator.hpp"

namespace bedwatch::hub {
namespace {

double tone_at(double hz, Seconds time) { return std::sin(2 * std::numbers::pi * hz * time); }

/// Feeds a second of a wanted tone and one that would alias. Returns the worst error against the wanted one.
double worst_error(Decimator& decimator, double input_hz, Seconds start) {
    constexpr std::size_t block_size = 997;
    double worst = 0;
    std::size_t compared = 0;
    for (Seconds time = start; time < start + 1; time += block_size / input_hz) {
        std::vector<float> samples(block_size);
        for (std::size_t index = 0; index < block_size; ++index) {
            const Seconds moment = time + static_cast<double>(index) / input_hz;
            samples[index] = static_cast<float>(tone_at(16, moment) + tone_at(1016, moment));
        }
        const SampleBlock block = decimator.process({0, time, input_hz, samples});
        for (std::size_t index = 0; index < block.samples.size(); ++index) {
            const Seconds moment = block.start + static_cast<double>(index) / block.rate_hz;
            if (moment > start + 0.1) {
                worst = std::max(worst, std::abs(block.samples[index] - tone_at(16, moment)));
                ++compared;
            }
        }
    }
    CHECK(compared > 200);
    return worst;
}

TEST_CASE("decimation keeps dates true and aliases out, across a gap and a change of rate") {
    Decimator decimator(250);
    CHECK(worst_error(decimator, 48'000, 100) < 0.01);
    CHECK(worst_error(decimator, 48'000, 107.3) < 0.01);
    CHECK(worst_error(decimator, 44'100, 108.4) < 0.01);
}

TEST_CASE("listen-in gives sound only while asked for") {
    ListenIn listen_in({{{Role::mat}, 250}, {{Role::sound}, 8000}});
    const std::vector<float> samples(2000, 0.5F);
    const auto audio_at = [&](Seconds now, std::size_t channel) {
        listen_in.hear({channel, now, 8000, samples}, now);
        return listen_in.take_audio();
    };
    CHECK(audio_at(0, 1).empty());
    CHECK(listen_in.start(1, 10).accepted);
    CHECK(audio_at(2, 0).empty());
    const std::string audio = audio_at(2, 1);
    CHECK(audio.size() == 4000);
    CHECK(audio.substr(0, 2) == std::string("\x00\x40", 2));
    CHECK(audio_at(11, 1).empty());
    CHECK(!ListenIn({{{Role::chamber}, 250}}).start(0, 10).accepted);
}

TEST_CASE("listen-in winks the lights, but never over an alarm") {
    ListenIn listen_in({{{Role::sound}, 8000}});
    const auto shown = [&](Outputs outputs) {
        listen_in.show(outputs, 2.05);
        return outputs;
    };
    const Outputs calm{.ok_light = true};
    const Outputs alarm{.alarm_light = true, .sound = Sound::high};
    CHECK(shown(calm) == calm);
    listen_in.start(0, 10);
    CHECK(shown(calm) == Outputs{.alarm_light = true});
    CHECK(shown(alarm) == alarm);
}

}  // namespace
}  // namespace bedwatch::hub

#include "pipeline/ecg_ppg/pulse_source.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <functional>

#include "hal/sim/portable_math.hpp"

using namespace bedwatch;
using namespace bedwatch::ecg_ppg;
using ecg_ppg::Modality;
using sim::hill;

namespace {

using Signal = std::function<double(Seconds)>;

/// Plays a signal, with a little noise, to one source.
class Bench {
public:
    Bench(Modality modality, Signal signal, Seconds origin = 0)
        : rate_hz_(ecg_ppg::working_rate_hz(modality)),
          signal_(std::move(signal)),
          origin_(origin),
          source_(modality, {{0, rate_hz_}}, defaults_for(Profile::adult).detection) {}

    const RhythmReport& run_until(Seconds time, bool agitated = false) {
        std::vector<float> samples(static_cast<std::size_t>(std::lround(rate_hz_ * step_s)));
        const RhythmReport fused;
        for (; steps_ * step_s < time; ++steps_) {
            for (std::size_t index = 0; index < samples.size(); ++index) {
                const double value = signal_(steps_ * step_s + static_cast<double>(index) / rate_hz_);
                samples[index] = static_cast<float>(bias + gain * (value + 0.005 * random_.normal()));
            }
            const Block block{.start = origin_ + steps_ * step_s, .samples = samples, .working = true};
            source_.step({&block, 1}, {.breathing = fused, .heart = fused, .agitated = agitated});
        }
        return source_.report();
    }

    double gain = 1;
    double bias = 0;

private:
    double rate_hz_;
    Signal signal_;
    Seconds origin_;
    ecg_ppg::PulseSource source_;
    sim::Random random_{1, 1};
    int steps_ = 0;
};

/// The time from the nearest multiple of `interval`, at which the beats lie.
Seconds from_beat(Seconds time, Seconds interval) { return std::remainder(time, interval); }

double p_wave(Seconds time) { return 0.2 * hill(time + 0.17, 0.05, 0.05); }
double qrs(Seconds time) { return hill(time, 0.03, 0.03) - 0.2 * hill(time - 0.04, 0.02, 0.025); }
double t_wave(Seconds time) { return hill(time - 0.28, 0.12, 0.09); }
double sinus_beat(Seconds time) { return p_wave(time) + qrs(time) + 0.3 * t_wave(time); }

Signal sinus_rhythm(Seconds interval) {
    return [interval](Seconds time) { return sinus_beat(from_beat(time, interval)); };
}

/// Rises most steeply at each multiple of `interval`.
Signal pulse_wave(Seconds interval, double dicrotic = 0.15) {
    return [=](Seconds time) {
        const Seconds since = std::fmod(time + 0.08, interval) - 0.16;
        return hill(since, 0.16, 0.35) + dicrotic * hill(since - 0.36, 0.14, 0.2);
    };
}

void check_rate(const RhythmReport& report, double per_minute) {
    CHECK(report.per_minute.value_or(0) == doctest::Approx(per_minute).epsilon(0.02));
    CHECK(report.following());
}

}  // namespace

TEST_CASE("beats are dated truly whatever the gain, bias, polarity, rate and clock") {
    CHECK(rc::check([] {
        const bool ecg = *rc::gen::arbitrary<bool>();
        const Seconds interval = *rc::gen::inRange(750, 1400) / 1000.0;
        const Seconds origin = *rc::gen::element(0.0, 3e6);
        Bench bench(ecg ? Modality::ecg : Modality::ppg, ecg ? sinus_rhythm(interval) : pulse_wave(interval), origin);
        bench.gain = *rc::gen::element(-1.0, 1.0) * std::pow(10.0, *rc::gen::inRange(-5, 6));
        bench.bias = bench.gain * *rc::gen::inRange(-50, 51);
        const RhythmReport& report = bench.run_until(22);
        RC_ASSERT(std::abs(report.per_minute.value_or(0) - 60 / interval) < 1);
        RC_ASSERT(std::abs(from_beat(report.last_event() - origin, interval)) < (ecg ? 0.003 : 0.012));
    }));
}

TEST_CASE("hum ten times the R wave is removed") {
    for (const double hz : {49.9, 60.1}) {
        Bench bench(Modality::ecg, [hz](Seconds time) { return sinus_rhythm(0.8)(time) + 10 * sim::sine(hz * time); });
        check_rate(bench.run_until(20), 75);
    }
}

TEST_CASE("hazard 8: neither a tall T wave nor a dicrotic wave doubles the rate") {
    const auto tall_t = [](Seconds time) { return qrs(from_beat(time, 1)) + 1.2 * t_wave(from_beat(time, 1)); };
    check_rate(Bench(Modality::ecg, tall_t).run_until(20), 60);
    check_rate(Bench(Modality::ppg, pulse_wave(1, 0.4)).run_until(20), 60);
}

TEST_CASE("wide ectopic beats are counted, and make the rhythm irregular") {
    for (const double size : {0.8, 3.0}) {
        CAPTURE(size);
        Bench bench(Modality::ecg, [size](Seconds time) {
            const Seconds since = std::fmod(time, 1.6) - 0.3;
            return sinus_beat(since) - size * hill(since - 0.55, 0.08, 0.09) + 0.3 * size * t_wave(since - 0.55);
        });
        const RhythmReport& report = bench.run_until(40);
        CHECK(report.per_minute.value_or(0) == doctest::Approx(75).epsilon(0.05));
        CHECK(report.irregular);
    }
}

TEST_CASE("P waves that go on alone are an asystole") {
    Bench bench(Modality::ecg, [](Seconds time) { return (time < 20.4 ? sinus_beat : p_wave)(from_beat(time, 0.8)); });
    const RhythmReport& report = bench.run_until(120);
    CHECK(report.last_event() == doctest::Approx(20).epsilon(0.001));
    CHECK(report.following());
    CHECK_FALSE(report.per_minute);
}

TEST_CASE("a flat ECG after a convulsion is an asystole") {
    Bench bench(Modality::ecg, [random = sim::Random(2, 2)](Seconds time) mutable {
        return time < 20 ? sinus_rhythm(0.8)(time) : time < 30 ? random.normal() : 0;
    });
    CHECK_FALSE(bench.run_until(29).following());
    CHECK(bench.run_until(35).following());
    CHECK(bench.run_until(35).last_event() < 21);
}

TEST_CASE("hazard 3: the agitator's knocking is no heartbeat") {
    Bench bench(Modality::ecg, [](Seconds time) {
        return time < 20.4 ? sinus_rhythm(0.8)(time) : 2 * hill(from_beat(time, 0.5), 0.1, 0.1) * sim::sine(20 * time);
    });
    bench.run_until(20.3);
    CHECK(bench.run_until(40, true).last_event() < 20.1);
}

TEST_CASE("a dropout of the pulse wave does not bend the rate") {
    Bench bench(Modality::ppg, [](Seconds time) { return time > 19.9 && time < 22.3 ? 0 : pulse_wave(0.8)(time); });
    check_rate(bench.run_until(25), 75);
}

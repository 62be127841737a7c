#include "pipeline/respiration/breath_trace.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

constexpr auto decimation = static_cast<std::size_t>(body_rate_hz / trace_rate_hz);

/// Three running means of five: a triple null on each frequency that would fold onto breathing.
constexpr std::array<float, 13> decimation_taps{1, 3, 6, 10, 15, 18, 19, 18, 15, 10, 6, 3, 1};
constexpr float decimation_gain = 125;
constexpr std::size_t decimation_delay = decimation_taps.size() / 2;

/// In cycles of a set band's low edge, which is then shut well before 0 Hz.
constexpr double exact_delay_cycles = 1.2;

}  // namespace

BreathTrace::BreathTrace(const BreathBand& band)
    : splitter_(trace_rate_hz, per_step, band.delay_s, {{0, band.pass.high_hz}}),
      leak_(1 - std::exp(-2 * std::numbers::pi * band.pass.low_hz / trace_rate_hz)),
      joined_(decimation_taps.size() + per_step * decimation) {
    restart();
}

void BreathTrace::restart() {
    splitter_.restart();
    blanks_.clear();
    baseline_ = 0;
    cut_ = true;
    joined_.fill_with_zeros();
}

std::span<const float> BreathTrace::joined() const { return joined_.last(per_step * decimation); }

void BreathTrace::join(std::span<const float> samples, bool blank) {
    // The mean of a step, since one sample may sit on the crest of a heartbeat or of hum.
    const auto mean = [](std::span<const float> values) {
        return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    };
    if (blank) {
        const auto held = static_cast<float>(mean(joined()));
        for (std::size_t count = 0; count < samples.size(); ++count) {
            joined_.push(held);
        }
    } else {
        if (cut_) {
            offset_ = mean(samples) - mean(joined());
        }
        for (const float sample : samples) {
            joined_.push(static_cast<float>(sample - offset_));
        }
    }
    cut_ = blank;
}

std::array<BreathTrace::Point, BreathTrace::per_step> BreathTrace::process(const Block& block, bool blank) {
    join(block.samples, blank);
    std::array<float, per_step> wide{};
    for (std::size_t index = 0; index < per_step; ++index) {
        const float* first = joined_.last(decimation_taps.size() + (per_step - 1 - index) * decimation).data();
        const float sample = dsp::dot(first, decimation_taps.data(), decimation_taps.size()) / decimation_gain;
        baseline_ += leak_ * (sample - baseline_);
        wide[index] = static_cast<float>(sample - baseline_);
    }
    splitter_.process(wide);

    const std::size_t lag = trace_samples(splitter_.delay_s() + decimation_delay / body_rate_hz);
    std::array<Point, per_step> points;
    for (std::size_t index = 0; index < per_step; ++index) {
        blanks_.push(blank);
        bool near_blank = lag + lag / 2 >= blanks_.size();
        for (std::size_t age = lag / 2; age <= lag + lag / 2 && !near_blank; ++age) {
            near_blank = blanks_.back(age);
        }
        const double newest = static_cast<double>((index + 1) * decimation - 1);
        points[index] = {.time = block.start + (newest - decimation_delay) / body_rate_hz - splitter_.delay_s(),
                         .wide = wide[index],
                         .value = splitter_.trace(0)[index],
                         .blank = lag >= blanks_.size() || blanks_.back(lag),
                         .near_blank = near_blank};
    }
    return points;
}

ShownTrace::ShownTrace(const BreathBand& band) {
    if (band.exact_hz) {
        exact_.emplace(trace_rate_hz, BreathTrace::per_step, exact_delay_cycles / band.exact_hz->low,
                       std::vector<dsp::Band>{{band.exact_hz->low, band.exact_hz->high}});
    }
}

void ShownTrace::restart() {
    last_ = 0;
    if (exact_) {
        exact_->restart();
    }
}

Waveform::Trace ShownTrace::process(std::span<const float> wide, std::span<const float> centred) {
    if (exact_) {
        exact_->process(wide);
    }
    Waveform::Trace shown{};
    const std::size_t stretch = shown.size() / BreathTrace::per_step;
    std::size_t next = 0;
    for (const float value : exact_ ? exact_->trace(0) : centred) {
        for (std::size_t part = 1; part <= stretch; ++part) {
            shown[next++] = last_ + (value - last_) * static_cast<float>(part) / static_cast<float>(stretch);
        }
        last_ = value;
    }
    return shown;
}

}  // namespace bedwatch::respiration

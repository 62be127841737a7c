#include "pipeline/respiration/breath_trace.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

constexpr double trace_rate_hz = 10;
constexpr auto decimation = static_cast<std::size_t>(body_rate_hz / trace_rate_hz);

/// Three running means of five: a triple null on each frequency that would fold onto breathing.
constexpr std::array<float, 13> decimation_taps{1, 3, 6, 10, 15, 18, 19, 18, 15, 10, 6, 3, 1};

/// Longer than the slowest breath, and than the network looks back.
constexpr Seconds kept_s = 60;

/// The filter's delay, in cycles of its lowest edge: it has shut by 1.8 times an upper edge.
constexpr double delay_cycles = 1.2;

std::size_t trace_samples(Seconds span) { return static_cast<std::size_t>(std::lround(span * trace_rate_hz)); }

/// The upper edge is the fastest breathing, since the heartbeat lies just above.
dsp::BandSplitter splitter_for(const DetectionSettings& settings) {
    const Range hz = settings.breathing_band_hz.value_or(Range{0, settings.breaths_per_minute.high / 60});
    return {trace_rate_hz,
            Waveform::Trace().size() / decimation,
            delay_cycles / (hz.low > 0 ? hz.low : hz.high),
            {{hz.low, std::min(hz.high, trace_rate_hz / 3)}}};
}

}  // namespace

BreathTrace::BreathTrace(const DetectionSettings& settings)
    : splitter_(splitter_for(settings)),
      centring_(dsp::Biquad::high_pass(trace_rate_hz, settings.breaths_per_minute.low / 60)),
      exact_(settings.breathing_band_hz.has_value()),
      samples_(decimation_taps.size() + decimation),
      trace_(trace_samples(kept_s)) {
    restart();
}

void BreathTrace::restart() {
    splitter_.restart();
    centring_.settle(0);
    samples_.fill_with_zeros();
    trace_.clear();
    last_shown_ = 0;
}

Waveform::Trace BreathTrace::process(const Waveform::Trace& samples) {
    samples_.push(samples);
    const auto decimated = [this](std::size_t age) {
        return dsp::dot(samples_.since(decimation_taps.size() - 1 + age), decimation_taps.data(),
                        decimation_taps.size()) /
               (decimation * decimation * decimation);
    };
    splitter_.process(std::array{decimated(decimation), decimated(0)});
    Waveform::Trace shown{};
    auto next = shown.begin();
    for (const float value : splitter_.trace(0)) {
        trace_.push(value);
        const float centred = exact_ ? value : centring_(value);
        for (std::size_t part = 1; part <= decimation; ++part) {
            *next++ = last_shown_ + (centred - last_shown_) * static_cast<float>(part) / decimation;
        }
        last_shown_ = centred;
    }
    return shown;
}

Seconds BreathTrace::time_within(float swing) const {
    float low = std::numeric_limits<float>::max();
    float high = -low;
    std::size_t age = 0;
    for (; age < trace_.size() && high - low <= swing; ++age) {
        low = std::min(low, *trace_.since(age));
        high = std::max(high, *trace_.since(age));
    }
    return static_cast<double>(age) / trace_rate_hz;
}

float BreathTrace::swing(Seconds length_s) const { return dsp::span_of(trace_.last(trace_samples(length_s))); }

}  // namespace bedwatch::respiration

#include "pipeline/respiration/cardiogenic_artifact.hpp"

#include "pipeline/respiration/breath_band.hpp"

namespace bedwatch::respiration {
namespace {

/// The weight of each beat: quick enough for a heart that is slowing, while breathing averages out.
constexpr float ripple_gain = 0.2F;

/// In breaths. A larger swing within one beat is a twitch.
constexpr float largest_ripple = 1.5F;

/// A longer interval has lost beats in it.
constexpr Seconds longest_beat_s = 2.5;

/// How late a beat may be reported and still be used.
constexpr Seconds ripple_reach_s = 10;

float read_between(std::span<const float> samples, double position) {
    const std::size_t index = std::min(static_cast<std::size_t>(position), samples.size() - 2);
    const auto part = static_cast<float>(position - static_cast<double>(index));
    return samples[index] + part * (samples[index + 1] - samples[index]);
}

}  // namespace

void CardiogenicArtifact::update(const dsp::SlidingWindow& trace, Seconds now, const EventTimes& beats,
                                 float breath_size) {
    const std::span<const float> samples = trace.last(trace_samples(ripple_reach_s));
    const auto position_of = [&](Seconds time) {
        return static_cast<double>(samples.size()) - 1 - (now - time) * trace_rate_hz;
    };
    std::size_t fresh = 0;
    while (fresh < beats.size() && beats.back(fresh) > last_beat_) {
        ++fresh;
    }
    for (; fresh > 0 && beats.back(fresh - 1) <= now; --fresh) {
        const Seconds beat = beats.back(fresh - 1);
        if (beat - last_beat_ < longest_beat_s && position_of(last_beat_) >= 0) {
            add_cycle(samples, position_of(last_beat_), position_of(beat), breath_size);
        }
        last_beat_ = beat;
    }
    if (now - last_beat_ > ripple_reach_s) {
        shape_ = {};
        size_ = 0;
    }
}

void CardiogenicArtifact::add_cycle(std::span<const float> samples, double first, double last, float breath_size) {
    // What is locked to the beat ends where it began, so the slope between the ends is breathing.
    const float start = read_between(samples, first);
    const float rise = read_between(samples, last) - start;
    decltype(shape_) cycle{};
    for (std::size_t index = 0; index < shape_.size(); ++index) {
        const float phase = static_cast<float>(index) / static_cast<float>(shape_.size());
        cycle[index] = read_between(samples, first + phase * (last - first)) - start - phase * rise;
    }
    if (breath_size > 0 && dsp::span_of(cycle) > largest_ripple * breath_size) {
        return;
    }
    for (std::size_t index = 0; index < shape_.size(); ++index) {
        shape_[index] += ripple_gain * (cycle[index] - shape_[index]);
    }
    size_ = dsp::span_of(shape_);
}

}  // namespace bedwatch::respiration

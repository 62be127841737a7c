#include "pipeline/hemodynamics/stroke_volume.hpp"

#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::hemodynamics {
namespace {

/// Longer than a breath, which makes beats larger and smaller.
constexpr Seconds amplitude_memory_s = 5;

}  // namespace

void StrokeVolume::add(Seconds now, float amplitude, float beats_per_minute, bool at_rest) {
    const bool fresh_start = now - added_at_ > dsp::reading_lifetime_s;
    amplitude_ += (amplitude - amplitude_) * (fresh_start ? 1 : static_cast<float>(step_s / amplitude_memory_s));
    beats_per_minute_ = beats_per_minute;
    added_at_ = now;
    if (at_rest) {
        resting_amplitude_.add(amplitude);
        resting_rate_.add(beats_per_minute);
    }
}

void StrokeVolume::measure(Seconds now, Measures& measures) const {
    const std::optional<float> amplitude = resting_amplitude_.level();
    const std::optional<float> rate = resting_rate_.level();
    if (amplitude && rate && now - added_at_ < dsp::reading_lifetime_s) {
        const float relative = amplitude_ / *amplitude;
        measures.relative_stroke_volume = relative;
        measures.relative_cardiac_output = relative * beats_per_minute_ / *rate;
    }
}

RecoilGauge::RecoilGauge(const Source& beats, bool in_bed)
    // It reads no samples: the input only gives it the steps and the faults of the source's channel.
    : Gauge({{beats.inputs().front().channel, 0}}), beats_(beats), in_bed_(in_bed) {}

void RecoilGauge::step(std::span<const Block> blocks, const Context& context) {
    const Seconds now = blocks.front().start;
    const RhythmReport& report = beats_.report();
    if (now - std::max(report.last_movement, context.breathing.last_movement) < finding_s) {
        if (in_bed_) {
            restart();
        }
    } else if (report.per_minute && report.amplitude > 0 && !context.agitated) {
        stroke_volume_.add(now, report.amplitude, *report.per_minute, true);
    }
}

}  // namespace bedwatch::hemodynamics

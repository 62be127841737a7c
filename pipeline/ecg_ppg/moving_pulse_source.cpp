#include "pipeline/ecg_ppg/moving_pulse_source.hpp"

#include "pipeline/ecg_ppg/quality_scale.hpp"
#include "pipeline/input/motion_inputs.hpp"

namespace bedwatch::ecg_ppg {
namespace {

constexpr double moving_hz = working_rate_hz(Modality::ppg);
constexpr double moving_spectrum_hz = moving_hz / 2;
// Long enough to part a stride from a pulse 10 a minute away, short enough for a sprinter's rise.
constexpr Seconds moving_window_s = 7;
constexpr auto moving_window = static_cast<std::size_t>(moving_window_s * moving_spectrum_hz);
constexpr int steps_per_spectrum = 5;
// What is left of a limb's sway after cancelling grows towards low rates; this levels it.
constexpr double sway_top_hz = 1.1;
// Per minute: a heart's usual change in a second of exercise, and the reach of a line in this window.
constexpr double heart_drift = 2.5;
constexpr double heart_line_width = 8;
// The accelerometer's strongest line counts for this much less than a rate at which it is still.
constexpr float motion_penalty = 3;
// A line weaker than this, in g, does not disturb a PPG.
constexpr float harmless_line_g = 0.05F;
// More likely right than wrong, with a margin.
constexpr float least_heart_certainty = 0.6F;
// Noise spread over the whole range puts about a tenth of its power within a line's width.
constexpr float least_heart_share = 0.1F;
// The canceller takes some of the pulse with a stride of nearly the same rate.
constexpr float least_pulse_size = 0.25F;
// A rate outlives its last crest by a few beats, which a jolt may hide.
constexpr Seconds moving_rate_lifetime_s = 4;

}  // namespace

MovingPulseSource::Lane::Lane()
    : above_sway(dsp::Biquad::high_pass(moving_hz, sway_top_hz)),
      window(moving_window),
      crests(moving_hz, least_pulse_size) {}

MovingPulseSource::Axis::Axis() : above_sway(dsp::Biquad::high_pass(moving_hz, sway_top_hz)), window(moving_window) {}

MovingPulseSource::MovingPulseSource(std::vector<Input> inputs, std::vector<const Source*> still_sources,
                                     Range beats_per_minute)
    : Source(Evidence::pulse, std::move(inputs)),
      still_sources_(std::move(still_sources)),
      lanes_(still_sources_.size()),
      axes_(this->inputs().size() - lanes_.size()),
      tracker_(SlidingSpectrum::bin_per_minute(moving_spectrum_hz), beats_per_minute, heart_drift, heart_line_width) {}

void MovingPulseSource::restart() {
    for (Lane& lane : lanes_) {
        lane.wave = BeatWave(Modality::ppg);
        lane.above_sway.settle(0);
        lane.window.clear();
        lane.crests.forget_size();
    }
    tracker_.clear();
    line_ = {};
    report_ = {};
    last_moved_ = never;
}

void MovingPulseSource::step(std::span<const Block> blocks, const Context& context) {
    const Seconds now = blocks.front().start + step_s;
    if (lanes_.front().wave.moving()) {
        last_moved_ = now;
    }
    // The beat counters need a window of their own to recover after a movement.
    const bool needed = now - last_moved_ < (counted_rate() ? 0 : 2 * moving_window_s);
    listen(blocks, context.agitated || !needed);
    if (--steps_to_spectrum_ <= 0) {
        steps_to_spectrum_ = steps_per_spectrum;
        follow_line();
    }
    const bool believed = needed && line_is_sound() && now - report_.last_event() < moving_rate_lifetime_s;
    report_.per_minute = believed ? std::optional(line_.per_minute) : std::nullopt;
    report_.quality = believed ? stand_in_quality : 0;
    report_.confidence = report_.quality * line_.certainty;
}

void MovingPulseSource::listen(std::span<const Block> blocks, bool muted) {
    const auto with_axes = blocks.first(1 + axes_.size());
    for (std::size_t index = 0; index < blocks.front().samples.size(); ++index) {
        const auto acceleration = acceleration_at(with_axes, index);
        const bool kept = index % 2 == 0;
        for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
            const float motion = axes_[axis].above_sway(acceleration[axis]);
            if (kept) {
                axes_[axis].window.push(motion);
            }
        }
        for (std::size_t number = 0; number < lanes_.size(); ++number) {
            Lane& lane = lanes_[number];
            const Block& block = blocks[number == 0 ? 0 : axes_.size() + number];
            report_.trace[index] = lane.wave.process(block.samples[index], acceleration).clean;
            const float pulse = lane.above_sway(report_.trace[index]);
            if (kept) {
                lane.window.push(block.working ? pulse : 0);
            }
            const Seconds time = block.start + static_cast<double>(index) / moving_hz;
            const bool crest = lane.crests.process(pulse, line_.per_minute, line_is_sound());
            // Every channel shows the same beat, within half an interval.
            if (crest && !muted && block.missing == 0 && line_is_sound() &&
                time - report_.last_event() > 45 / line_.per_minute) {
                report_.events.push(time);
            }
        }
    }
}

void MovingPulseSource::follow_line() {
    if (const auto counted = counted_rate()) {
        tracker_.assume(*counted);
        line_ = {.per_minute = *counted, .certainty = 1, .share = 1};
        return;
    }
    const Spectrum mask = motion_mask();
    Spectrum sum{};
    for (Lane& lane : lanes_) {
        Spectrum power = lane.window.power();
        tracker_.scale(power);
        for (std::size_t bin = 0; bin < sum.size(); ++bin) {
            sum[bin] += power[bin] * mask[bin];
        }
    }
    line_ = tracker_.update(sum);
}

Spectrum MovingPulseSource::motion_mask() {
    Spectrum motion{};
    for (Axis& axis : axes_) {
        std::ranges::transform(motion, axis.window.power(), motion.begin(), std::plus());
    }
    const float strongest = std::ranges::max(motion) + harmless_line_g * harmless_line_g;
    for (float& value : motion) {
        value = 1 / (1 + motion_penalty * value / strongest);
    }
    return motion;
}

bool MovingPulseSource::line_is_sound() const {
    return line_.certainty >= least_heart_certainty && line_.share >= least_heart_share;
}

std::optional<float> MovingPulseSource::counted_rate() const {
    const auto confidence = [](const Source* source) { return source->report().confidence; };
    const RhythmReport& best = std::ranges::max(still_sources_, {}, confidence)->report();
    return best.confidence > stand_in_quality ? best.per_minute : std::nullopt;
}

}  // namespace bedwatch::ecg_ppg

#include "pipeline/ecg_ppg/moving_pulse_source.hpp"

#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/ecg_ppg/quality_scale.hpp"
#include "pipeline/input/motion_inputs.hpp"

namespace bedwatch::ecg_ppg {
namespace {

constexpr double moving_hz = working_rate_hz(Modality::ppg);
// Long enough to part a stride from a pulse 10 a minute away, short enough for a sprinter's rise.
constexpr Seconds moving_window_s = 7;
// What is left of a limb's sway after cancelling grows towards low rates; this levels it.
constexpr double sway_top_hz = 1.1;
// The accelerometer's strongest line counts for this much less than a rate at which it is still.
constexpr float motion_penalty = 3;
// Noise spread over the whole range puts about a tenth of its power within a line's width.
constexpr float least_heart_share = 0.1F;

}  // namespace

MovingPulseSource::Lane::Lane(const LineTracker& tracker)
    : above_sway(dsp::Biquad::high_pass(moving_hz, sway_top_hz)), window(tracker.make_window()), crests(moving_hz) {}

MovingPulseSource::Axis::Axis(const LineTracker& tracker)
    : above_sway(dsp::Biquad::high_pass(moving_hz, sway_top_hz)), window(tracker.make_window()) {}

MovingPulseSource::MovingPulseSource(std::vector<Input> inputs, std::vector<const Source*> still_sources,
                                     Range beats_per_minute)
    : Source(Evidence::pulse, std::move(inputs)),
      still_sources_(std::move(still_sources)),
      // The spectra take every second sample.
      tracker_(moving_hz / 2, moving_window_s, beats_per_minute) {
    for (std::size_t input = 0; input < this->inputs().size(); ++input) {
        if (input < still_sources_.size()) {
            lanes_.emplace_back(tracker_);
        } else {
            axes_.emplace_back(tracker_);
        }
    }
    sum_.resize(lanes_.front().window.bins());
    motion_.resize(sum_.size());
}

void MovingPulseSource::restart() {
    for (Lane& lane : lanes_) {
        lane.wave = BeatWave(Modality::ppg);
        lane.above_sway.settle(0);
        lane.window.clear();
        lane.crests.forget_size();
    }
    tracker_.clear();
    line_ = {};
    line_is_sound_ = false;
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
    if (second_.due()) {
        follow_line();
    }
    const bool believed = needed && line_is_sound_ && now - report_.last_event() < dsp::reading_lifetime_s;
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
            const bool crest = lane.crests.process(pulse, line_.per_minute, line_is_sound_);
            // Every channel shows the same beat, within half an interval.
            if (crest && !muted && block.missing == 0 && line_is_sound_ &&
                time - report_.last_event() > 45 / line_.per_minute) {
                report_.events.push(time);
            }
        }
    }
}

void MovingPulseSource::follow_line() {
    if (const auto counted = counted_rate()) {
        tracker_.assume(*counted);
        line_ = {.per_minute = *counted, .certainty = 1};
        line_is_sound_ = true;
        return;
    }
    std::ranges::fill(sum_, 0.0F);
    for (Lane& lane : lanes_) {
        const std::span<float> power = lane.window.measure();
        tracker_.scale(power);
        std::ranges::transform(sum_, power, sum_.begin(), std::plus());
    }
    mask_motion();
    tracker_.scale(sum_);
    line_ = tracker_.update(sum_);
    line_is_sound_ = line_.sure() && tracker_.share_near(sum_, line_.per_minute) >= least_heart_share;
}

void MovingPulseSource::mask_motion() {
    std::ranges::fill(motion_, 0.0F);
    for (Axis& axis : axes_) {
        std::ranges::transform(motion_, axis.window.measure(), motion_.begin(), std::plus());
    }
    const float strongest = std::ranges::max(motion_) + dsp::still_g * dsp::still_g;
    for (std::size_t bin = 0; bin < sum_.size(); ++bin) {
        sum_[bin] /= 1 + motion_penalty * motion_[bin] / strongest;
    }
}

std::optional<float> MovingPulseSource::counted_rate() const {
    const auto confidence = [](const Source* source) { return source->report().confidence; };
    const RhythmReport& best = std::ranges::max(still_sources_, {}, confidence)->report();
    return best.confidence > stand_in_quality ? best.per_minute : std::nullopt;
}

}  // namespace bedwatch::ecg_ppg

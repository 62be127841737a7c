#include "pipeline/hemodynamics/backup_pulse_source.hpp"

#include <utility>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::hemodynamics {
namespace {

/// From the last window: the plan's withdrawal, and the time that the PPG's own source takes to learn a slow pulse.
constexpr Seconds stand_in_s = 20;

/// A pulse is believed only at about the size and the pace of those in the windows.
constexpr Range like_height{0.6, 1.6};
constexpr Range like_interval{0.75, 1.35};

/// Of the height, in RMS. Noise that is strong enough to reach a pulse's height differs three times as much.
constexpr float most_difference = 0.12F;

}  // namespace

BackupPulseSource::BackupPulseSource(std::size_t ppg, const TimingGauge& timing, const actigraphy::MotionGauge* motion)
    : Source(Evidence::pulse, {{ppg, FeatureTrace::rate_hz}}), timing_(timing), motion_(motion) {}

void BackupPulseSource::step(std::span<const Block> blocks, const Context& context) {
    const Block& block = blocks.front();
    const TimingGauge::KnownPulse& known = timing_.windowed_pulse();
    if (block.start - known.seen_at > stand_in_s) {
        state_.report.reason = SourceReason::no_rhythm;
        state_.report.quality = 0;
        return;
    }
    const bool moving = motion_ != nullptr && motion_->moving_at(block.start);
    state_.trace.push(block, {}, block.missing == 0 && block.clipped == 0 && !context.agitated && !moving);
    for (std::size_t age = block.samples.size(); age > 0; --age) {
        look_at(state_.trace.known_until() - (static_cast<double>(age) + 0.5) / FeatureTrace::rate_hz, known);
    }
}

void BackupPulseSource::look_at(Seconds time, const TimingGauge::KnownPulse& known) {
    const auto share_at = [&](double samples) {
        return state_.trace.at(time + samples / FeatureTrace::rate_hz) / known.height;
    };
    const float share = share_at(0);
    const double beats_since = (time - state_.last_candidate) / known.interval;
    const bool same_upstroke = beats_since < 0.15;
    if (!(share >= like_height.low && share > share_at(-1) && share >= share_at(1)) || same_upstroke) {
        return;
    }
    const Seconds pulse = time + dsp::peak_offset(share_at(-1), share, share_at(1)) / FeatureTrace::rate_hz;
    const Seconds previous = std::exchange(state_.last_candidate, pulse);
    if (like_height.contains(share) && like_interval.contains(beats_since) &&
        difference(pulse, previous, known.interval / 2) < most_difference * std::abs(known.height)) {
        state_.report.events.push(pulse);
        state_.report.reason = SourceReason::rhythm;
        state_.report.quality = 1;
    }
}

/// The RMS difference between the spans of the trace that end at two moments.
float BackupPulseSource::difference(Seconds one, Seconds other, Seconds span) const {
    const auto count = static_cast<int>(span * FeatureTrace::rate_hz);
    float sum = 0;
    for (int index = 0; index < count; ++index) {
        const Seconds back = index / FeatureTrace::rate_hz;
        const float apart = state_.trace.at(one - back) - state_.trace.at(other - back);
        sum += apart * apart;
    }
    return std::sqrt(sum / static_cast<float>(count));
}

}  // namespace bedwatch::hemodynamics

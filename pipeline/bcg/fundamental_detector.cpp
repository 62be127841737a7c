#include "pipeline/bcg/fundamental_detector.hpp"

#include <utility>

#include "pipeline/bcg/beat_plan.hpp"
#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::bcg {
namespace {

// A sensor that has felt whole beats would feel them again; what is left in its band meanwhile is not the heart.
constexpr Seconds whole_beats_remembered_s = 1800;
// Breathing is followed from this pace up to this share of the heart's band, where a beat is much weakened.
constexpr double slowest_breath_hz = 0.08;
constexpr double breath_edge_share = 0.7;
// A breath that differs from the last by this share says nothing, and each halving of that is one bit of evidence.
constexpr double neutral_change = 0.16;
// Rumble hardly ever gathers this many, and one breath gives at most half of them.
constexpr double even_bits = 8;
// The heart's fundamental is at most this share of a breath.
constexpr float largest_beat_share = 0.5F;
// A harmonic sways against its breath by less than this many beats, and this many times the breaths' unevenness.
constexpr double proving_slip = 0.12;
constexpr double slip_per_change = 10;
// Crests are lost, not stopped, if a breath that is not weak begins this long after the last.
constexpr Seconds crests_lost_after_s = 2;
// Below that of plain beats, on this pad or another, and above that of beats that are barely found.
constexpr float fundamental_quality = 0.3F;

std::array<dsp::Biquad, 3> breath_filters_below(double hz) {
    const auto low_pass = dsp::Biquad::low_pass(Waveform::rate_hz, breath_edge_share * hz);
    return {dsp::Biquad::high_pass(Waveform::rate_hz, slowest_breath_hz, 0.5), low_pass, low_pass};
}

}  // namespace

FundamentalDetector::FundamentalDetector(Range heart_hz)
    : peaks_(heart_hz), breath_filters_(breath_filters_below(heart_hz.low)), shortest_breath_s_(1 / heart_hz.low) {}

void FundamentalDetector::step(const Block& block, const Context& context, const RhythmReport& whole) {
    if (whole.following() && whole.quality > fundamental_quality) {
        state_ = {};
        state_.whole_beats_at = block.start;
    }
    if (block.start - state_.whole_beats_at < whole_beats_remembered_s) {
        report_ = whole;
        return;
    }
    if (!std::exchange(state_.started, true)) {
        peaks_.restart();
        breath_filters_ = breath_filters_below(1 / shortest_breath_s_);
        breath_filters_.front().settle(block.samples.front());
    }
    // A turn is not passed on: crests that it shrinks count as lost, and are learned afresh.
    peaks_.step(block, context, false);
    follow_breathing(block);
    const bool proven = block.start - state_.proven_at < heart_remembered_s;
    report_ = proven ? peaks_.report() : whole;
    if (proven) {
        report_.last_movement = whole.last_movement;
        report_.quality = fundamental_quality;
    }
}

void FundamentalDetector::follow_breathing(const Block& block) {
    for (std::size_t index = 0; index < block.samples.size(); ++index) {
        float value = block.samples[index];
        for (dsp::Biquad& filter : breath_filters_) {
            value = filter(value);
        }
        const float before = std::exchange(state_.previous, value);
        if (before < 0 && value >= 0) {
            const double position = static_cast<double>(index) - value / (value - before);
            take_breath(block.start + position / Waveform::rate_hz, state_.high - state_.low);
            state_.high = state_.low = 0;
        }
        state_.high = std::max(state_.high, value);
        state_.low = std::min(state_.low, value);
    }
}

void FundamentalDetector::take_breath(Seconds time, float swing) {
    const Seconds length = time - std::exchange(state_.last_breath, time);
    const Seconds earlier_length = std::exchange(state_.breath_length, length);
    const float earlier_swing = std::exchange(state_.breath_swing, swing);
    const RhythmReport& crests = peaks_.report();
    if (crests.following() && time - length - crests.last_event() > crests_lost_after_s &&
        swing > dsp::weak_share * state_.proven_swing) {
        peaks_.restart();
        state_.proven_at = never;
    }
    if (!std::isfinite(length + earlier_length) || length < shortest_breath_s_ ||
        crests.amplitude >= largest_beat_share * swing) {
        state_.evenness = 0;
        state_.phase.reset();
        return;
    }
    // Breaths vary about twice as much in size as in length.
    const double change = std::abs(earlier_length / length - 1) + std::abs(earlier_swing / swing - 1) / 2;
    const double bits = change > 0 ? std::log2(neutral_change / change) : even_bits;
    state_.evenness = std::max(0.0, std::min(state_.evenness, even_bits) + std::min(bits, even_bits / 2));
    follow_slip(time, change);
    const bool slips = std::abs(state_.slip) > proving_slip + slip_per_change * state_.most_change;
    const bool renewed =
        time - state_.proven_at < heart_remembered_s && state_.phase && state_.evenness >= even_bits / 2;
    if ((state_.evenness >= even_bits && slips) || renewed) {
        state_.proven_swing = swing;
        state_.proven_at = time;
    }
}

void FundamentalDetector::follow_slip(Seconds time, double change) {
    const RhythmReport& crests = peaks_.report();
    const double beats = crests.per_minute ? (time - crests.last_event()) * *crests.per_minute / 60 : 0;
    // A crest is known up to two beats late. Any longer, and one has been missed.
    const std::optional<double> phase = beats > 0 && beats < 4 ? std::optional(beats) : std::nullopt;
    const bool unbroken = phase && state_.phase;
    state_.slip = unbroken ? state_.slip + std::remainder(*phase - *state_.phase, 1.0) : 0;
    state_.most_change = unbroken ? std::max(state_.most_change, change) : 0;
    state_.phase = phase;
}

}  // namespace bedwatch::bcg
